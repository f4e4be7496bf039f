id: nru_ofdm_mod
label: NR-U OFDM Modulator
category: '[NR-U]/Transmit'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: gain_db
    label: Gain (dB)
    dtype: real
    default: '0'

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ trial.subcarriers }

outputs:
-   label: out
    domain: stream
    dtype: complex

asserts:
- ${ -200 <= gain_db <= 200 }

templates:
    imports: from gnuradio import nru
    make: nru.ofdm_mod(${trial}, ${gain_db})
    callbacks:
    - set_gain_db(${gain_db})

documentation: >-
    Turns the resource grid into samples at the carrier's rate, with the cyclic prefixes and any
    extension of them.


    At a gain of 0 dB no sample exceeds full scale. The gain adds to the trial's, and can change
    during the run.

file_format: 1
