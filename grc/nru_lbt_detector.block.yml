id: nru_lbt_detector
label: NR-U LBT Detector
category: '[NR-U]/LBT'
flags: [python]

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
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    hide: ${ 'none' if sample_rate is not None else 'part' }
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }
-   id: start_time
    label: Start Time (s)
    dtype: raw
    hide: ${ 'none' if start_time is not None else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: complex

outputs:
-   label: state
    domain: stream
    dtype: byte
-   label: power
    domain: stream
    dtype: float
    vlen: ${ trial.rb_sets }
    optional: true
-   id: busy
    domain: message
    optional: true

asserts:
- ${ threshold_dbm is None or -200 <= threshold_dbm <= 200 }
- ${ sample_rate is None or sample_rate >= 1e3 * trial.subcarriers * trial.to_dict()['carrier']['scs_khz'] }
- ${ first_slot >= 0 }
- ${ start_time is None or isinstance(start_time, (int, float)) }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.lbt_detector(${trial}, ${sample_rate or 0}, ${first_slot}, ${start_time or None})
        % if threshold_dbm:
        self.${id}.set_threshold_dbm(${threshold_dbm})
        % endif
    callbacks:
    - set_threshold_dbm(${threshold_dbm})

documentation: >-
    Measures the energy in each 20 MHz RB set. For each microsecond, state is a byte for the LBT
    Gate, and power holds a value in dBm for each RB set. The busy port lists each busy interval.


    A blank threshold is the trial's; it can change during the run. A blank sample rate is the
    carrier's. Missing samples count as not sensed, never as idle.


    Time is the sample count, set anew at each rx_time tag. The first sample opens First Slot; with
    a Start Time, the instant at which rx_time has that value does.

file_format: 1
