id: nru_interlace_mapper
label: NR-U Interlace Mapper
category: '[NR-U]/Transmit'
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

inputs:
-   label: burst
    domain: stream
    dtype: byte
    vlen: ${ trial.burst_size }
    multiplicity: ${ inputs }

outputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ trial.subcarriers }

asserts:
- ${ inputs >= 1 }

templates:
    imports: from gnuradio import nru
    make: nru.interlace_mapper(${trial})

documentation: >-
    Adds the bursts of any number of modulators into one resource grid. Each output item is an OFDM
    symbol with all of the carrier's subcarriers, and 14 make a slot.

file_format: 1
