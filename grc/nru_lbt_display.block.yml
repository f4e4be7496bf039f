id: nru_lbt_display
label: NR-U LBT Display
category: '[NR-U]/Displays'
flags: [need_qt_gui, python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: threshold_dbm
    label: Threshold (dBm)
    dtype: raw
    hide: ${ 'none' if threshold_dbm is not None else 'part' }
-   id: span_ms
    label: Span (ms)
    dtype: real
    default: '20'
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: state
    domain: stream
    dtype: byte
-   label: power
    domain: stream
    dtype: float
    vlen: ${ trial.rb_sets }
-   id: decisions
    domain: message
    optional: true

asserts:
- ${ threshold_dbm is None or -200 <= threshold_dbm <= 200 }
- ${ 1 <= span_ms <= 100 }

templates:
    imports: |-
        from gnuradio import nru
        import gnuradio.nru.displays
    make: |-
        nru.displays.lbt_display(${trial}, ${threshold_dbm or None}, ${span_ms})
        ${gui_hint() % f'self.{id}.widget'}
    callbacks:
    - set_threshold_dbm(${threshold_dbm})

documentation: >-
    Shows the power in each RB set, the threshold and the decisions over time. Connect the state and
    the power of an LBT Detector, and the decisions of the gate. Give it the detector's threshold;
    blank, that is the trial's.


    The plot ends at the latest decision. The detector runs ahead of that, by 20 ms and its output
    buffer, so a new threshold takes as long to appear.

file_format: 1
