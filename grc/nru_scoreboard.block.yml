id: nru_scoreboard
label: NR-U Scoreboard
category: '[NR-U]/Receive'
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
-   id: logs_table
    label: Log at the End
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part

inputs:
-   id: results
    domain: message
    optional: true
-   id: sent
    domain: message
    optional: true
-   id: decisions
    domain: message
    optional: true
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }

asserts:
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: nru.scoreboard(${trial}, ${first_slot}, ${logs_table})

documentation: >-
    Counts errors against what the trial's seed says was sent: BLER, ACK missed, NACK to ACK, DTX to
    ACK, and the figures of HARQ and PUSCH.


    Connect the receiver's results. With LBT, connect the gate's decisions, so that a withheld burst
    is not counted as missed. With your own PDUs, connect the source's sent.

file_format: 1
