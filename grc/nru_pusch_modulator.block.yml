id: nru_pusch_modulator
label: NR-U PUSCH Modulator
category: '[NR-U]/Transmit'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: rnti
    label: RNTI
    dtype: raw
    hide: ${ 'none' if rnti is not None else 'part' }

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
- ${ nru.variables.rntis_with(trial, 'pusch') }
- ${ rnti is None or rnti in nru.variables.rntis_with(trial, 'pusch') }

templates:
    imports: from gnuradio import nru
    make: nru.pusch_modulator(${trial}, ${rnti or "nru.variables.rntis_with(%s, 'pusch')[0]" % trial})

documentation: >-
    Codes and modulates one UE's PUSCH, with any HARQ-ACK and CG-UCI on it. It takes that UE's
    stream from the UCI Source or the LBT Gate, and gives the resource elements of each slot to the
    Interlace Mapper.


    A blank RNTI is the first UE that has a PUSCH. A UE with both channels feeds both modulators
    from one stream.

file_format: 1
