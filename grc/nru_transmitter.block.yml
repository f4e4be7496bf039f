id: nru_transmitter
label: NR-U Transmitter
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
-   id: gain_db
    label: Gain (dB)
    dtype: real
    default: '0'
-   id: output_per_ue
    label: Output per UE
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if output_per_ue else 'part' }
-   id: hears_itself
    label: Hears Itself
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if hears_itself else 'part') if trial and trial.to_dict()['lbt']['type'] != 'none' else 'all' }

inputs:
-   label: state
    domain: stream
    dtype: byte
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }
-   id: pdus
    domain: message
    optional: true
    hide: ${ payloads == 'trial' }
-   id: results
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: complex
    multiplicity: ${ len(rntis or (trial or nru.variables.last_trial()).rntis) if output_per_ue else 1 }
-   id: sent
    domain: message
    optional: true
    hide: ${ payloads == 'trial' }
-   id: decisions
    domain: message
    optional: true
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }
-   id: audits
    domain: message
    optional: true
    hide: ${ trial.to_dict()['lbt']['type'] == 'none' }

asserts:
- ${ set(rntis) <= set(trial.rntis) }
- ${ len(set(rntis)) == len(rntis) }
- ${ payloads == 'trial' or not set(rntis or trial.rntis) & set(nru.variables.rntis_with(trial, 'harq')) }
- ${ slots is None or isinstance(slots, int) and slots >= 0 }
- ${ first_slot >= 0 }
- ${ -200 <= gain_db <= 200 }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.transmitter(
            nru.variables.wired_for(${trial}, lbt=${trial().to_dict()['lbt']['type'] != 'none'}),
            ${rntis or []}, ${slots or f'{trial}.slots'}, ${first_slot},
            nru.payload_source.${payloads}, ${output_per_ue}, ${hears_itself})
        self.${id}.set_gain_db(${gain_db})
    callbacks:
    - set_gain_db(${gain_db})

documentation: >-
    The UEs in one block: UCI Source, LBT Gate, modulators, Interlace Mapper and OFDM Modulator.
    With Slots blank, the run is as long as the trial says. The gain can change during the run.


    An output per UE lets each fade by itself in the Channel Emulator. With LBT in the trial, the
    state input takes an LBT Detector's; connect decisions to the scoreboard. In a closed HARQ loop,
    connect the receiver's results.


    With PDUs, each occasion takes one from the pdus port: a u8 vector with a bit in each element,
    and an rnti key if there are several UEs. PDUs waits for each, and ends the run when their
    sender ends. PDUs or silence never waits. Connect sent to the scoreboard, which cannot otherwise
    know these bits.

file_format: 1
