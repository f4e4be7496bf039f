title: Every HARQ variant against the standard
description: >
  Each comparison turns one switch of harq.variants, in traffic that reaches it. The first value is
  that of Rel-16.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 10}
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2, interlaces: [0], period_slots: 4}

comparisons:
  - title: sps_position
    description: SPS beside light traffic in two PDSCH groups, with missed DCIs and blocked PUCCHs.
    set:
      <<: &wifi
        lbt.type: 2a
        channel.interference: [{load: 0.2, power_dbm: -62}]
      ues.0.uci.harq:
        codebook: enhanced_type2
        cells: [{harq_processes: 16, sps: {period: 8, harq_processes: 4}}]
        load: 0.3
        missed_dci: 0.05
    variants:
      end: {}
      per_group: {ues.0.uci.harq.variants.sps_position: per_group}
    <<: &feedback
      measure: [size_mismatch, needless_retransmission, packet_loss, bits_spent/packets]
      trials: 12000

  - title: both_groups
    description: The gNB changes group within a codebook, without asking for both.
    set:
      ues.0.uci.harq:
        {codebook: enhanced_type2, cells: [{harq_processes: 16}], group_switch_rate: 0.2, missed_dci: 0.01}
    variants:
      on_request: {}
      same_slot: {ues.0.uci.harq.variants.both_groups: same_slot}
    measure: [size_mismatch, needless_retransmission, feedback_delay_slots, bits_spent/packets]
    trials: 12000

  - title: other_dai_cbg
    description: A cell with CBGs and one without, and groups that are asked for again.
    set:
      <<: *wifi
      ues.0.uci.harq:
        codebook: enhanced_type2
        cells: [{harq_processes: 16}, {harq_processes: 16, max_cbgs: 4}]
        missed_dci: 0.05
    variants:
      same: {}
      separate: {ues.0.uci.harq.variants.other_dai_cbg: separate}
      disabled: {ues.0.uci.harq.variants.other_dai_cbg: disabled}
    measure: [size_mismatch, needless_retransmission, bits_spent/packets, dci_bits/dcis]
    trials: 12000

  - title: one_shot_bundling
    description: Two codewords with spatial bundling. Half of the codebooks are Type-3, with NDIs.
    set:
      ues.0.uci.harq:
        cells: [{codewords: 2}]
        spatial_bundling_pucch: true
        one_shot: {ndi: true}
        one_shot_rate: 0.5
        missed_dci: 0.01
    variants:
      without_ndi: {}
      with_ndi: {ues.0.uci.harq.variants.one_shot_bundling: with_ndi}
      first_tb: {ues.0.uci.harq.variants.one_shot_bundling: first_tb}
    <<: *feedback

  - title: one_shot_release
    description: Frequent SPS releases. Half of the codebooks are Type-3.
    set:
      ues.0.uci.harq:
        cells: [{harq_processes: 16, sps: {period: 4, harq_processes: 4}}]
        one_shot: {ndi: true}
        one_shot_rate: 0.5
        release_rate: 0.1
        missed_dci: 0.05
    variants:
      dropped: {}
      appended: {ues.0.uci.harq.variants.one_shot_release: appended}
      process_of_dci: {ues.0.uci.harq.variants.one_shot_release: process_of_dci}
      process_of_next: {ues.0.uci.harq.variants.one_shot_release: process_of_next}
    measure: [releases_acknowledged/releases, size_mismatch, needless_retransmission, packet_loss]
    trials: 12000

  - title: one_shot_unready
    description: The UE needs 2 slots to decode. Half of the codebooks are Type-3.
    set:
      ues.0.uci.harq:
        {cells: [{harq_processes: 16}], one_shot: {ndi: true}, one_shot_rate: 0.5, processing_slots: 2}
    variants:
      ignored: {}
      refused: {ues.0.uci.harq.variants.one_shot_unready: refused}
    measure: [size_mismatch, needless_retransmission, feedback_delay_slots, delivered_packets]
    trials: 12000

  - title: fallback_fill
    description: >
      Type-1 with 2 CBGs, and half of the data by DCI 1_0. The uplink is weak, since the fill matters
      only where single bits are wrong.
    set:
      channel.snr_db: -8
      ues.0.uci.harq: {codebook: type1, cells: [{max_cbgs: 2}], fallback_rate: 0.5}
    variants:
      repeat: {}
      nack_pad: {ues.0.uci.harq.variants.fallback_fill: nack_pad}
    <<: &bit_errors
      measure: [bler, needless_retransmission, packet_loss, false_acks]
      trials: 12000

  - title: fallback_dai
    description: Type-2 with 8 CBGs, and half of the data by DCI 1_0.
    set:
      ues.0.uci.harq: {cells: [{max_cbgs: 8}], fallback_rate: 0.5, missed_dci: 0.05}
    variants:
      separate: {}
      shared: {ues.0.uci.harq.variants.fallback_dai: shared}
    <<: *feedback

  - title: subcodebook_order
    description: Type-2 with 2 CBGs, half of the data by DCI 1_0, missed DCIs and a weak uplink.
    set:
      channel.snr_db: -8
      ues.0.uci.harq: {cells: [{max_cbgs: 2}], fallback_rate: 0.5, missed_dci: 0.05}
    variants:
      tb_first: {}
      cbg_first: {ues.0.uci.harq.variants.subcodebook_order: cbg_first}
    <<: *bit_errors

  - title: cbg_bundling
    description: Two cells with 8 CBGs, and a PUCCH that holds 32 bits.
    set:
      ues.0.pucch.max_bits: 32
      ues.0.uci.harq: {cells: [{max_cbgs: 8}, {max_cbgs: 8}], missed_dci: 0.01}
    variants:
      never: {}
      over_capacity: {ues.0.uci.harq.variants.cbg_bundling: over_capacity}
    measure: [delivered_packets, code_blocks_resent/packets, size_mismatch, bits_spent/packets]
    trials: 12000

  - title: cbg_order
    description: Two codewords with 2 CBGs each, and a weak uplink.
    set:
      channel.snr_db: -8
      ues.0.uci.harq: {cells: [{codewords: 2, max_cbgs: 2}], load: 0.4}
    variants:
      by_tb: {}
      by_cbg: {ues.0.uci.harq.variants.cbg_order: by_cbg}
    <<: *bit_errors

  - title: cbg_signalling
    description: 8 CBGs, pre-emption of a tenth of the PDSCHs, and missed DCIs.
    set:
      ues.0.uci.harq: {cells: [{max_cbgs: 8}], preemption_rate: 0.1, missed_dci: 0.02}
    variants:
      separate: {}
      ndi_in_cbgti: {ues.0.uci.harq.variants.cbg_signalling: ndi_in_cbgti}
      cbgfi_in_ndi: {ues.0.uci.harq.variants.cbg_signalling: cbgfi_in_ndi}
      one_bit: {ues.0.uci.harq.variants.cbg_signalling: one_bit}
    <<: &signalling
      measure: [dci_bits/dcis, code_blocks_resent/packets, packet_loss, bits_spent/packets]
      trials: 12000

  - title: cbgti_split
    description: Two codewords with 4 CBGs.
    set:
      ues.0.uci.harq: {cells: [{codewords: 2, max_cbgs: 4}], block_error_rate: 0.1}
    variants:
      per_tb: {}
      shared: {ues.0.uci.harq.variants.cbgti_split: shared}
      common: {ues.0.uci.harq.variants.cbgti_split: common}
    <<: *signalling

  - title: tb_crc_failure
    description: One TB in a hundred fails its CRC although every code block passed.
    set:
      ues.0.uci.harq: {cells: [{max_cbgs: 4}], tb_crc_error_rate: 0.01}
    variants:
      nack_cbgs: {}
      ack_cbgs: {ues.0.uci.harq.variants.tb_crc_failure: ack_cbgs}
    measure: [packet_loss, false_acks, code_blocks_resent/packets]
    trials: 12000

  - title: pusch_without_pucch
    description: >
      Light traffic with many missed DCIs, so that the UE often knows of no PUCCH. An earlier PUSCH
      has a DAI that announces nothing, or no DAI.
    set:
      ues.0.pusch: {interlaces: [1], mcs: 4, period_slots: 4}
      ues.0.uci.harq: {load: 0.3, missed_dci: 0.1}
    variants:
      exclude_first: {}
      dai_only: {ues.0.uci.harq.variants.pusch_without_pucch: dai_only}
      select_first: {ues.0.uci.harq.variants.pusch_without_pucch: select_first}
      single_only: {ues.0.uci.harq.variants.pusch_without_pucch: single_only}
      never: {ues.0.uci.harq.variants.pusch_without_pucch: never}
    sweep: {ues.0.uci.harq.rival_pusch: [idle_dai, no_dai]}
    measure: [size_mismatch]
    trials: 2000

  - title: pusch_repetition
    description: The same traffic, on a PUSCH with two repetitions.
    set:
      ues.0.pusch: {interlaces: [1], mcs: 4, period_slots: 4, repetitions: 2}
      ues.0.uci.harq: {load: 0.3, missed_dci: 0.1}
    variants:
      skip: {}
      first: {ues.0.uci.harq.variants.pusch_repetition: first}
    # The PUCCH falls on the first repetition, or on the second.
    sweep: {ues.0.pucch.offset_slots: [0, 1]}
    measure: [size_mismatch]
    trials: 2000
