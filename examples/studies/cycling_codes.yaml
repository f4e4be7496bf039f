title: The 1-, 2- and 4-cycling codes
description: >
  One interval gives format 0 a pool of 12 orthogonal sequences: one bit for each of 6 UEs. Two
  intervals give 24 sequences and two bits for each, and four give 48, for 12 UEs. Sequences of
  different intervals are not orthogonal, so the receiver detects those UEs jointly. All UEs have
  the same mean power.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2}

comparisons:
  - title: Minimum distance
    description: Squared, in units of a codeword's energy. Orthogonal codewords are 2 apart.
    set: &six_ues
      ues:
        - {rnti: 1, pucch: {initial_cyclic_shift: 0}}
        - {rnti: 2, pucch: {initial_cyclic_shift: 1}}
        - {rnti: 3, pucch: {initial_cyclic_shift: 2}}
        - {rnti: 4, pucch: {initial_cyclic_shift: 3}}
        - {rnti: 5, pucch: {initial_cyclic_shift: 4}}
        - {rnti: 6, pucch: {initial_cyclic_shift: 5}}
      ues.*.pucch.format: 0
      ues.*.pucch.symbols: 1
      ues.*.pucch.interlaces: [1]
      ues.*.uci: {bits: 2, dtx_probability: 0.1}
    variants: &codes
      1-cycling (Rel-16), 6 UEs of 1 bit: {ues.*.uci.bits: 1}
      2-cycling {1, 11}, 6 UEs of 2 bits: {ues.*.pucch.cycling_interval: [1, 11]}
      2-cycling {1, 7}, 6 UEs of 2 bits: {ues.*.pucch.cycling_interval: [1, 7]}
      4-cycling, 12 UEs of 2 bits:
        ues:
          - {rnti: 1, pucch: {initial_cyclic_shift: 0, cycling_interval: [1, 11]}}
          - {rnti: 2, pucch: {initial_cyclic_shift: 1, cycling_interval: [1, 11]}}
          - {rnti: 3, pucch: {initial_cyclic_shift: 2, cycling_interval: [1, 11]}}
          - {rnti: 4, pucch: {initial_cyclic_shift: 3, cycling_interval: [1, 11]}}
          - {rnti: 5, pucch: {initial_cyclic_shift: 4, cycling_interval: [1, 11]}}
          - {rnti: 6, pucch: {initial_cyclic_shift: 5, cycling_interval: [1, 11]}}
          - {rnti: 7, pucch: {initial_cyclic_shift: 0, cycling_interval: [5, 7]}}
          - {rnti: 8, pucch: {initial_cyclic_shift: 1, cycling_interval: [5, 7]}}
          - {rnti: 9, pucch: {initial_cyclic_shift: 2, cycling_interval: [5, 7]}}
          - {rnti: 10, pucch: {initial_cyclic_shift: 3, cycling_interval: [5, 7]}}
          - {rnti: 11, pucch: {initial_cyclic_shift: 4, cycling_interval: [5, 7]}}
          - {rnti: 12, pucch: {initial_cyclic_shift: 5, cycling_interval: [5, 7]}}
        ues.*.pucch.format: 0
        ues.*.pucch.symbols: 1
        ues.*.pucch.interlaces: [1]
        ues.*.uci: {bits: 2, dtx_probability: 0.1}
    measure: [min_squared_distance, papr_db]

  - title: Error rate
    description: >
      Of all UEs together, in TDLA30 on two antennas. Each is silent in a tenth of the slots. Most
      errors are missed bursts, so read the BLER beside DTX to ACK, which differs between the codes.
      The distance shows in the wrong codewords, which are the undetected errors.
    set: *six_ues
    variants: *codes
    sweep: {channel.snr_db: "-12:3:3"}
    measure: [bler, dtx_to_ack, undetected_errors/sent]
    trials: 4000

  - title: Format 1, two UEs on one shift and cover code
    description: Rel-16 needs another shift or cover code for the second UE. An interval does too.
    set:
      ues:
        - {rnti: 1, pucch: {format: 1, symbols: 4, interlaces: [1]}, uci: {bits: 2}}
        - {rnti: 2, pucch: {format: 1, symbols: 4, interlaces: [1]}, uci: {bits: 2}}
      channel.snr_db: -8
    variants:
      by shift (Rel-16): {ues.1.pucch.initial_cyclic_shift: 6}
      by interval, 5 and 7: {ues.1.pucch.cycling_interval: 7}
      by interval, 5 and 11: {ues.1.pucch.cycling_interval: 11}
    target: {bler: 0.01}
    measure: [required_snr_db]
    trials: 8000
