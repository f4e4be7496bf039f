id: nru_interference_source
label: NR-U Interference Source
category: '[NR-U]/LBT'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

outputs:
-   label: out
    domain: stream
    dtype: complex

asserts:
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: nru.interference_source(${trial}, ${first_slot})

documentation: >-
    What the UE hears of the trial's interferers, for an LBT Detector. The Channel Emulator adds the
    same bursts at the gNB, and those of hidden nodes too.

file_format: 1
