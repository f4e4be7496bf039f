id: nru_channel_emulator
label: NR-U Channel Emulator
category: '[NR-U]/Channel and Files'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: inputs
    label: Inputs
    dtype: int
    default: '1'
    hide: part
-   id: snr_db
    label: SNR (dB)
    dtype: raw
    hide: ${ 'none' if snr_db is not None else 'part' }
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: complex
    multiplicity: ${ inputs }

outputs:
-   label: ant
    domain: stream
    dtype: complex
    multiplicity: ${ (trial or nru.variables.last_trial()).antennas }

asserts:
- ${ 1 <= inputs <= len(trial.rntis) }
- ${ snr_db is None or -200 <= snr_db <= 200 }
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.channel_emulator(
            nru.variables.wired_for(${trial}, antennas=${trial().antennas}), ${inputs}, ${first_slot})
        % if snr_db:
        self.${id}.set_snr_db(${snr_db})
        % endif
    callbacks:
    - set_snr_db(${snr_db})

documentation: >-
    The trial's channel: fading, timing and frequency offsets, noise and interferers, with an output
    for each antenna. Each input fades by itself, so give it one for each UE, or one for all.


    The SNR is per antenna and occupied resource element, at a transmit gain of 0 dB. Blank, it is
    the trial's. It can change during the run.

file_format: 1
