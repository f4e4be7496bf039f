title: Multiplexing 1, 2 and 4 UEs by cover code
description: >
  Interlaced formats 2 and 3 can share an interlace through orthogonal cover codes. Each UE then has
  fewer coded bits, and a channel that changes within a code lets the others leak in. The figures
  are those of the first UE, with 20 bits: its own SNR at 1 % BLER, when it arrives power_db below
  the others.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 0}

comparisons:
  - title: Format 2 on 2 symbols, in TDLA30
    variants: &format2
      1 UE:
        ues:
          - &two {rnti: 1, pucch: {format: 2, symbols: 2, interlaces: [1]}, uci: {bits: 20}}
      2 UEs:
        ues: [*two, {<<: *two, rnti: 2}]
        ues.*.pucch.occ_length: 2
        ues.1.pucch.occ_index: 1
      4 UEs:
        ues: [*two, {<<: *two, rnti: 2}, {<<: *two, rnti: 3}, {<<: *two, rnti: 4}]
        <<: &four_codes
          ues.*.pucch.occ_length: 4
          ues.1.pucch.occ_index: 1
          ues.2.pucch.occ_index: 2
          ues.3.pucch.occ_index: 3
    <<: &method
      sweep: {ues.0.power_db: [-20, -10, 0]}
      rnti: 1
      target: {bler: 0.01}
      measure: [required_snr_db]
      trials: 8000

  - title: Format 2 on 2 symbols, in TDLC300
    set: {channel.model: tdlc300}
    variants: *format2
    <<: *method

  - title: Format 3 on 4 symbols, in TDLA30
    set: {channel.snr_db: -3}
    variants:
      1 UE:
        ues:
          - &three {rnti: 1, pucch: {format: 3, symbols: 4, interlaces: [1]}, uci: {bits: 20}}
      2 UEs:
        ues: [*three, {<<: *three, rnti: 2}]
        ues.*.pucch.occ_length: 2
        ues.1.pucch.occ_index: 1
      4 UEs:
        ues: [*three, {<<: *three, rnti: 2}, {<<: *three, rnti: 3}, {<<: *three, rnti: 4}]
        <<: *four_codes
    <<: *method
