id: nru_carrier
label: NR-U Carrier
category: '[NR-U]/Variables'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
-   id: source
    label: Settings
    dtype: enum
    options: [dialog, file]
    option_labels: [In this dialog, From a trial file]
    hide: part
-   id: path
    label: Trial File
    dtype: file_open
    default: nru.variables.example('four_ues.yaml')
    hide: ${ 'none' if source == 'file' else 'all' }
-   id: scs_khz
    label: Spacing (kHz)
    dtype: enum
    default: '30'
    options: ['15', '30']
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: bandwidth_mhz
    label: Bandwidth (MHz)
    dtype: enum
    default: '20'
    options: ['5', '10', '15', '20', '25', '30', '40', '50', '60', '70', '80', '90', '100', n_prb]
    option_labels: ['5', '10', '15', '20', '25', '30', '40', '50', '60', '70', '80', '90', '100', Given in PRBs]
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: n_prb
    label: PRBs
    dtype: int
    default: '51'
    hide: ${ 'none' if source == 'dialog' and bandwidth_mhz == 'n_prb' else 'all' }
-   id: cell_id
    label: Cell ID
    dtype: int
    default: '1'
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: start_crb
    label: First Common RB
    dtype: int
    default: '0'
    hide: ${ ('none' if start_crb else 'part') if source == 'dialog' else 'all' }
-   id: center_frequency_hz
    label: Centre Frequency (Hz)
    dtype: raw
    hide: ${ ('none' if center_frequency_hz is not None else 'part') if source == 'dialog' else 'all' }
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    hide: ${ ('none' if sample_rate is not None else 'part') if source == 'dialog' else 'all' }
-   id: more
    label: More Keys
    dtype: string
    hide: ${ 'none' if more else 'part' }

value: ${ nru.variables.in_editor('carrier', locals(), globals()) }

templates:
    imports: from gnuradio import nru
    var_make: |-
        self.${id} = ${id} = nru.variables.make_carrier({
            'id': '${id}',
            'source': '${source}',
        % if source == 'file':
            'path': ${path},
        % else:
            'scs_khz': '${scs_khz}',
            'bandwidth_mhz': '${bandwidth_mhz}',
            'n_prb': ${n_prb},
            'cell_id': ${cell_id},
            'start_crb': ${start_crb},
            'center_frequency_hz': ${center_frequency_hz or None},
            'sample_rate': ${sample_rate or None},
        % endif
            'more': ${more},
        })

documentation: >-
    The carrier that the resources and the trial refer to. Interlaces need a multiple of 20 MHz, and
    each 20 MHz is one RB set.


    A centre frequency tunes radios and turns on the phase term of TS 38.211 5.4. A blank sample
    rate is that of the smallest FFT that is at most 85 % occupied: 30.72 Msps at 20 MHz.


    More Keys takes any other key of the trial file as KEY=VALUE, with semicolons between: cell_id=7

file_format: 1
