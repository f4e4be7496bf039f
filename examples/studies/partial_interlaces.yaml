title: Full against partial interlaces under LBT
description: >
  A PUSCH goes out only if all of its RB sets are clear. Here 80 MHz carries about the same number of
  PRBs in three shapes, while each RB set has its own Wi-Fi in bursts of 1 ms that do not defer to
  the UE. The narrower shapes are blocked less, but may send less power.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 80}
  lbt: {type: 2a}
  channel:
    model: tdla30
    antennas: 2
    snr_db: 10
    interference: [{rb_sets: [0, 1, 2, 3], burst_us: 1000, power_dbm: -62}]
  ues:
    - rnti: 1
      pusch: {mcs: 4, period_slots: 2}

comparisons:
  - title: Access and throughput
    description: At the same SNR in each resource element.
    variants: &shapes
      1 full interlace: {ues.0.pusch.interlaces: [0], ues.0.pusch.rb_sets: [0, 1, 2, 3]}
      2 interlaces in 2 RB sets: {ues.0.pusch.interlaces: [0, 2], ues.0.pusch.rb_sets: [0, 1]}
      4 interlaces in 1 RB set: {ues.0.pusch.interlaces: [0, 1, 2, 3], ues.0.pusch.rb_sets: [0]}
    sweep: {channel.interference.0.load: [0, 0.1, 0.3, 0.5]}
    measure: [lbt_blocked, throughput]
    trials: 2000

  - title: Allowed power
    description: At 10 dBm in any 1 MHz, before the UE's own limit.
    variants: *shapes
    measure: [max_power_dbm, occupied_bandwidth_mhz]
