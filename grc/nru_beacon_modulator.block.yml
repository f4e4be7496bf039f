id: nru_beacon_modulator
label: NR-U Beacon Modulator
category: '[NR-U]/Transmit'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part

inputs:
-   label: ue
    domain: stream
    dtype: byte
    vlen: ${ trial.uplink_size }

outputs:
-   label: burst
    domain: stream
    dtype: byte
    vlen: ${ trial.burst_size }

asserts:
- ${ trial.to_dict()['sync']['mode'] == 'beacon' }

templates:
    imports: from gnuradio import nru
    make: nru.beacon_modulator(${trial})

documentation: >-
    The beacon that gives a receiver the timing and the slot number. It needs a trial whose
    Synchronisation is Beacon. Feed it the stream of the trial's first UE, and give it an input of
    the Interlace Mapper.

file_format: 1
