title: One interlace against two, for large codebooks
description: >
  A second interlace halves the code rate and the SNR that each resource element needs. It raises the
  allowed power only as far as its PRBs lie in other megahertz than the first's, so the link budget
  gains mainly where one interlace has too high a code rate. Noise is -94 dBm in 20 MHz.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 2, noise_dbm: -94}
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2}

comparisons:
  - title: Format 2 on 2 symbols
    sweep: {ues.0.uci.bits: [32, 64, 128, 240]}
    <<: &method
      variants:
        one interlace: {ues.0.pucch.interlaces: [1]}
        two interlaces: {ues.0.pucch.interlaces: [1, 3]}
      target: {bler: 0.01}
      measure: [code_rate, required_snr_db, max_coupling_loss_db]
      trials: 16000

  - title: Format 3 on 4 symbols
    set: {ues.0.pucch.format: 3, ues.0.pucch.symbols: 4}
    sweep: {ues.0.uci.bits: [128, 256, 512]}
    <<: *method
