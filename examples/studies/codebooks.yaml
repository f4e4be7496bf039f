title: Type-2, enhanced Type-2 and Type-3 under LBT failure and missed DCIs
description: >
  When a codebook is lost, plain Type-2 must send its PDSCHs again. Enhanced Type-2 asks for the same
  group once more, and Type-3 for every HARQ process. One cell has a PUCCH in every fourth slot.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 10}
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2, interlaces: [0], period_slots: 4}
      uci:
        harq: {cells: [{harq_processes: 16}]}

comparisons:
  - title: LBT failure
    description: Wi-Fi blocks a little more than its load of the PUCCHs.
    set:
      lbt.type: 2a
      channel.interference: [{burst_us: 1000, power_dbm: -62}]
    sweep: {channel.interference.0.load: "0:0.1:0.5"}
    variants: &codebooks
      Type-2: {ues.0.uci.harq.codebook: type2}
      enhanced Type-2: {ues.0.uci.harq.codebook: enhanced_type2}
      Type-2 with Type-3: {ues.0.uci.harq.codebook: type2, ues.0.uci.harq.one_shot: {ndi: true}}
    measure: [needless_retransmission, delivered_packets, feedback_delay_slots,
              bits_spent/delivered_packets]
    trials: 6000

  - title: Missed DCIs
    sweep: {ues.0.uci.harq.missed_dci: [0.01, 0.03, 0.1, 0.2]}
    variants: *codebooks
    measure: [needless_retransmission, size_mismatch, packet_loss, delivered_packets,
              feedback_delay_slots, bits_spent/delivered_packets]
    trials: 6000
