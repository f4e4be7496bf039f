id: nru_trial
label: NR-U Trial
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
-   id: carrier
    label: Carrier
    dtype: ${ 'raw' if source == 'dialog' else 'string' }
    default: nru_carrier_0
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: ues
    label: UEs
    dtype: ${ 'raw' if source == 'dialog' else 'string' }
    default: '[nru_ue_0]'
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: ${ 'part' if source == 'dialog' else 'all' }
-   id: slots
    label: Slots
    dtype: int
    default: '1000'
    hide: ${ 'part' if source == 'dialog' else 'all' }
-   id: sync
    label: Synchronisation
    dtype: enum
    options: [aligned, blind, beacon]
    option_labels: [Aligned, Blind, Beacon]
    hide: ${ ('none' if sync != 'aligned' else 'part') if source == 'dialog' else 'all' }
-   id: harq_loop
    label: HARQ Loop
    dtype: enum
    options: [open, closed]
    option_labels: [Open, Closed]
    hide: ${ ('none' if harq_loop == 'closed' else 'part') if source == 'dialog' else 'all' }
-   id: model
    label: Channel
    category: Channel
    dtype: enum
    options: [awgn, tdla30, tdlb100, tdlc300]
    option_labels: [AWGN, TDLA30, TDLB100, TDLC300]
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: doppler_hz
    label: Doppler (Hz)
    category: Channel
    dtype: raw
    hide: ${ ('none' if doppler_hz is not None else 'part') if source == 'dialog' and model != 'awgn' else 'all' }
-   id: snr_db
    label: SNR (dB)
    category: Channel
    dtype: raw
    default: '10'
    hide: ${ ('none' if snr_db is not None else 'part') if source == 'dialog' else 'all' }
-   id: antennas
    label: Antennas
    category: Channel
    dtype: enum
    options: ['1', '2', '4']
    hide: ${ ('none' if antennas != '1' else 'part') if source == 'dialog' else 'all' }
-   id: timing_offset_us
    label: Timing Offset (µs)
    category: Channel
    dtype: real
    default: '0'
    hide: ${ ('none' if timing_offset_us else 'part') if source == 'dialog' else 'all' }
-   id: cfo_hz
    label: Frequency Offset (Hz)
    category: Channel
    dtype: real
    default: '0'
    hide: ${ ('none' if cfo_hz else 'part') if source == 'dialog' else 'all' }
-   id: interference
    label: Interference
    category: Interference
    dtype: enum
    options: [none, bursts, recording]
    option_labels: [None, Wi-Fi-like bursts, A recording]
    hide: ${ ('none' if interference != 'none' else 'part') if source == 'dialog' else 'all' }
-   id: recording
    label: Recording
    category: Interference
    dtype: file_open
    hide: ${ 'none' if source == 'dialog' and interference == 'recording' else 'all' }
-   id: rb_sets
    label: In RB Sets
    category: Interference
    dtype: int_vector
    default: '[0]'
    hide: ${ 'none' if source == 'dialog' and interference != 'none' else 'all' }
-   id: load
    label: Load
    category: Interference
    dtype: real
    default: '0.5'
    hide: ${ 'none' if source == 'dialog' and interference == 'bursts' else 'all' }
-   id: burst_us
    label: Burst Length (µs)
    category: Interference
    dtype: int
    default: '1000'
    hide: ${ 'part' if source == 'dialog' and interference == 'bursts' else 'all' }
-   id: power_dbm
    label: Power (dBm)
    category: Interference
    dtype: raw
    default: '-52'
    hide: ${ 'part' if source == 'dialog' and interference != 'none' else 'all' }
-   id: hidden
    label: Hidden from the UE
    category: Interference
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if hidden else 'part') if source == 'dialog' and interference != 'none' else 'all' }
-   id: lbt
    label: LBT
    category: LBT
    dtype: enum
    options: [none, '1', '2a', '2b', '2c', semi_static]
    option_labels: [None, Type 1, Type 2A, Type 2B, Type 2C, Semi-static]
    hide: ${ ('none' if lbt != 'none' else 'part') if source == 'dialog' else 'all' }
-   id: priority_class
    label: Priority Class
    category: LBT
    dtype: enum
    options: ['1', '2', '3', '4']
    hide: ${ 'none' if source == 'dialog' and lbt == '1' else 'all' }
-   id: frame_period_ms
    label: Frame Period (ms)
    category: LBT
    dtype: enum
    default: '10'
    options: ['1', '2', '2.5', '4', '5', '10']
    hide: ${ 'none' if source == 'dialog' and lbt == 'semi_static' else 'all' }
-   id: threshold_dbm
    label: Threshold (dBm)
    category: LBT
    dtype: raw
    hide: ${ ('none' if threshold_dbm is not None else 'part') if source == 'dialog' and lbt != 'none' else 'all' }
-   id: full_scale_dbm
    label: Full Scale (dBm)
    category: LBT
    dtype: real
    default: '-20'
    hide: ${ 'part' if source == 'dialog' and lbt != 'none' else 'all' }
-   id: cp_extension
    label: Prefix Extension
    category: LBT
    dtype: enum
    options: ['0', '1', '2', '3']
    option_labels: [None, For 25 µs, For 16 µs + TA, For 25 µs + TA]
    hide: ${ ('none' if cp_extension != '0' else 'part') if source == 'dialog' and lbt != 'none' else 'all' }
-   id: more
    label: More Keys
    dtype: string
    hide: ${ 'none' if more else 'part' }

value: ${ nru.variables.in_editor('trial', locals(), globals()) }

templates:
    imports: from gnuradio import nru
    var_make: |-
        self.${id} = ${id} = nru.variables.make_trial({
            'id': '${id}',
            'source': '${source}',
        % if source == 'file':
            'path': ${path},
        % else:
            'carrier': ${carrier or None},
            'ues': ${ues or None},
            'seed': ${seed},
            'slots': ${slots},
            'sync': '${sync}',
            'harq_loop': '${harq_loop}',
            'model': '${model}',
            'doppler_hz': ${doppler_hz or None},
            'snr_db': ${snr_db or None},
            'antennas': '${antennas}',
            'timing_offset_us': ${timing_offset_us},
            'cfo_hz': ${cfo_hz},
            'interference': '${interference}',
            'rb_sets': ${rb_sets or []},
            'load': ${load},
            'burst_us': ${burst_us},
            'power_dbm': ${power_dbm or None},
            'hidden': ${hidden},
            'lbt': '${lbt}',
            'priority_class': '${priority_class}',
            'frame_period_ms': '${frame_period_ms}',
            'threshold_dbm': ${threshold_dbm or None},
            'full_scale_dbm': ${full_scale_dbm},
            'cp_extension': '${cp_extension}',
            'recording': ${recording},
        % endif
            'more': ${more},
        })

documentation: >-
    The carrier, the UEs and the air between them. Every NR-U block is built from a trial, and both
    ends of a link share one. From a file, it is all that a flowgraph needs.


    A trial is fixed for the run. Put sliders in the fields of the Channel Emulator (SNR), the OFDM
    Modulator or Transmitter (gain) and the LBT Detector (threshold).


    A blank SNR means no noise, a blank Doppler is the one that TS 38.104 pairs with the model, and
    a blank threshold is that of TS 37.213. A closed HARQ loop needs the receiver's results
    connected to the UCI Source or Transmitter.


    More Keys takes any other key of the trial file as KEY=VALUE, with semicolons between:
    receiver.false_alarm=0.001; ues[0].uci.bits=4

file_format: 1
