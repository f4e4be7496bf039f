id: nru_uci_source
label: NR-U UCI Source
category: '[NR-U]/Transmit'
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
-   id: payloads
    label: Payloads
    dtype: enum
    options: [trial, pdus, pdus_or_silence]
    option_labels: [As the trial says, PDUs, PDUs or silence]
    hide: ${ 'none' if payloads != 'trial' else 'part' }
-   id: slots
    label: Slots (0 for endless)
    dtype: raw
    hide: ${ 'none' if slots is not None else 'part' }
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

inputs:
-   id: pdus
    domain: message
    optional: true
    hide: ${ payloads == 'trial' }
-   id: results
    domain: message
    optional: true
-   id: decisions
    domain: message
    optional: true
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }

outputs:
-   label: ue
    domain: stream
    dtype: byte
    vlen: ${ trial.uplink_size }
    multiplicity: ${ len(rntis or (trial or nru.variables.last_trial()).rntis) }
-   id: sent
    domain: message
    optional: true
    hide: ${ payloads == 'trial' }

asserts:
- ${ set(rntis) <= set(trial.rntis) }
- ${ len(set(rntis)) == len(rntis) }
- ${ payloads == 'trial' or not set(rntis or trial.rntis) & set(nru.variables.rntis_with(trial, 'harq')) }
- ${ slots is None or isinstance(slots, int) and slots >= 0 }
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.uci_source(${trial}, ${rntis or []}, ${slots or f'{trial}.slots'}, ${first_slot},
            nru.payload_source.${payloads})

documentation: >-
    What the UEs have to send: an output for each UE, with an item for each slot. With Slots blank,
    the run is as long as the trial says.


    With PDUs, each occasion takes one from the pdus port: a u8 vector with a bit in each element,
    and an rnti key if there are several UEs. PDUs waits for each, and ends the run when their
    sender ends. PDUs or silence never waits. Connect sent to the scoreboard, which cannot otherwise
    know these bits.


    In a closed HARQ loop, connect the receiver's results. With LBT, connect the gate's decisions.

file_format: 1
