id: nru_grid_display
label: NR-U Grid Display
category: '[NR-U]/Displays'
flags: [need_qt_gui, python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: title
    label: Title
    dtype: string
    default: Resource grid
    hide: part
-   id: range_db
    label: Range (dB)
    dtype: real
    default: '30'
    hide: part
-   id: averaged_slots
    label: Average (slots)
    dtype: int
    default: '1'
    hide: ${ 'none' if averaged_slots != 1 else 'part' }
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ trial.subcarriers }

asserts:
- ${ range_db > 0 }
- ${ averaged_slots >= 1 }

templates:
    imports: |-
        from gnuradio import nru
        import gnuradio.nru.displays
    make: |-
        nru.displays.grid_display(${trial}, ${title}, ${range_db}, ${averaged_slots})
        ${gui_hint() % f'self.{id}.widget'}

documentation: >-
    Shows the power of each resource element of a slot, relative to the recent peak. Averaging over
    slots smooths noise and fading. Connect it to the Interlace Mapper, or to one antenna of the
    OFDM Demodulator.

file_format: 1
