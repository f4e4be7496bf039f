title: PAPR against the cycling interval
description: >
  Interlaced formats 0 and 1 repeat one sequence on every PRB, and step its cyclic shift from each
  PRB to the next. Rel-16 steps by 5. A step of 0 is plain repetition.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  ues:
    - rnti: 1
      # Interlace 1 has 10 PRBs. Without group hopping, hopping_id picks the base sequence.
      pucch: {format: 0, symbols: 1, interlaces: [1], hopping_id: 0}
      uci: {bits: 1}

comparisons:
  - title: Base sequence 0 on 10 PRBs
    description: Beside the table with which the intervals 1, 5, 7 and 11 were proposed in 3GPP RAN1.
    sweep: {ues.0.pucch.cycling_interval: "0:1:11"}
    measure: [papr_db, cubic_metric_db]
    reference:
      name: published
      papr_db: [12.4, 4.9, 8.3, 7.0, 10.5, 5.2, 12.0, 5.2, 10.5, 7.1, 8.3, 5.1]

  - title: All 30 base sequences
    sweep:
      ues.0.pucch.hopping_id: "0:1:29"
      ues.0.pucch.cycling_interval: "0:1:11"
    measure: [papr_db]
