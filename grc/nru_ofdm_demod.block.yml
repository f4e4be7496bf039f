id: nru_ofdm_demod
label: NR-U OFDM Demodulator
category: '[NR-U]/Receive'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: antennas
    label: Antennas (0 for the trial's)
    dtype: int
    default: '0'
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

inputs:
-   label: ant
    domain: stream
    dtype: complex
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

outputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ trial.subcarriers }
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

asserts:
- ${ 0 <= antennas <= 4 }
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: nru.ofdm_demod(${trial}, ${antennas() or trial().antennas}, ${first_slot})

documentation: >-
    Turns whole slots of samples into a resource grid for each antenna, with an item for each OFDM
    symbol. Samples without tags start at First Slot, so an aligned stream needs no Synchroniser.

file_format: 1
