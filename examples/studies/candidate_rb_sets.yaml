title: Candidate RB sets against Wi-Fi load
description: >
  Rel-16 gives a PUCCH one RB set, and it is lost if that is busy. With several candidates the UE
  takes the first that is clear, and the gNB looks in all. Each RB set of 80 MHz has its own Wi-Fi,
  in bursts of 1 ms that do not defer to the UE.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 80}
  lbt: {type: 2a}
  channel:
    model: tdla30
    antennas: 2
    snr_db: 6
    interference: [{rb_sets: [0, 1, 2, 3], burst_us: 1000, power_dbm: -62}]
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2, interlaces: [0]}
      uci: {bits: 22}

comparisons:
  - title: Type 2A access
    description: The BLER is that of the bursts that were sent, some of which Wi-Fi then hits.
    variants:
      1 candidate (Rel-16): {ues.0.pucch.rb_sets: [0]}
      2 candidates: {ues.0.pucch.rb_sets: [0, 1]}
      4 candidates: {ues.0.pucch.rb_sets: [0, 1, 2, 3]}
    sweep: {channel.interference.0.load: "0.1:0.2:0.9"}
    measure: [lbt_blocked, bler]
    trials: 8000
