id: nru_lbt_gate
label: NR-U LBT Gate
category: '[NR-U]/LBT'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: rntis
    label: RNTIs (blank for all)
    dtype: int_vector
    hide: ${ 'none' if rntis else 'part' }
-   id: hears_itself
    label: Hears Itself
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if hears_itself else 'part' }

inputs:
-   label: ue
    domain: stream
    dtype: byte
    vlen: ${ trial.uplink_size }
    multiplicity: ${ len(rntis or (trial or nru.variables.last_trial()).rntis) }
-   label: state
    domain: stream
    dtype: byte

outputs:
-   label: ue
    domain: stream
    dtype: byte
    vlen: ${ trial.uplink_size }
    multiplicity: ${ len(rntis or (trial or nru.variables.last_trial()).rntis) }
-   id: decisions
    domain: message
    optional: true
-   id: audits
    domain: message
    optional: true

asserts:
- ${ set(rntis) <= set(trial.rntis) }
- ${ len(set(rntis)) == len(rntis) }
- ${ nru.variables.senses(trial) }

templates:
    imports: from gnuradio import nru
    make: nru.lbt_gate(${trial}, ${rntis or []}, ${hears_itself})

documentation: >-
    Lets each burst through or withholds it, and picks its RB set and starting position. It stands
    between the UCI Source and the modulators, and takes the LBT Detector's state.


    Connect decisions to the source and to the scoreboard. Hears Itself leaves the UEs' own bursts
    out of the sensing, as a real radio needs. With a lead in the trial, audits tells what the air
    held when the burst really went out.

file_format: 1
