title: HARQ-ACK on PUSCH without a PUCCH
description: >
  A UE that missed every downlink DCI of a codebook knows of no PUCCH, while the gNB expects HARQ-ACK
  on the PUSCH. Only the grant's DAI can tell the UE. If it sends none, the gNB takes data for more
  than two bits of HARQ-ACK, and the transport block is lost too. With four CBGs, every codebook is
  that long.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 15}
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2, interlaces: [0], period_slots: 4}
      pusch: {interlaces: [1], mcs: 4, period_slots: 4}
      uci:
        harq: {cells: [{max_cbgs: 4}], load: 0.3, fallback_rate: 0}

comparisons:
  - title: One PUSCH in the slot
    <<: &method
      variants:
        exclude_first (Rel-16): {}
        dai_only: {ues.0.uci.harq.variants.pusch_without_pucch: dai_only}
        select_first: {ues.0.uci.harq.variants.pusch_without_pucch: select_first}
        single_only: {ues.0.uci.harq.variants.pusch_without_pucch: single_only}
        never: {ues.0.uci.harq.variants.pusch_without_pucch: never}
      sweep: {ues.0.uci.harq.missed_dci: [0.01, 0.05, 0.2]}
      channel: pusch
      measure: [bler, size_mismatch]
      trials: 2000

  - title: An earlier PUSCH whose DAI announces nothing
    set: {ues.0.uci.harq.rival_pusch: idle_dai}
    <<: *method

  - title: An earlier PUSCH without a DAI
    set: {ues.0.uci.harq.rival_pusch: no_dai}
    <<: *method

  - title: A PUSCH with two repetitions
    description: >
      The PUCCH would fall on the first repetition, or on the second. In that case the variant makes
      both repetitions carry a codebook.
    set: {ues.0.pusch.repetitions: 2, ues.0.uci.harq.missed_dci: 0.1}
    variants:
      skip (Rel-16): {}
      first: {ues.0.uci.harq.variants.pusch_repetition: first}
    sweep: {ues.0.pucch.offset_slots: [0, 1]}
    channel: pusch
    measure: [bler, throughput, size_mismatch]
    trials: 2000
