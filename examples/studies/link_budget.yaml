title: Contiguous, interlaced and hopping PUCCH under a density limit
description: >
  With at most 10 dBm in any 1 MHz, a UE may send more the wider it spreads. Hopping between two
  interlaces was proposed for a further 3 dB. max_power_dbm takes the limit as a mean over the whole
  burst, which hopping needs in order to gain anything; max_power_per_hop_dbm holds it in every
  symbol. The coupling loss is the most that 1 % BLER bears with the first of these powers, against
  noise of -94 dBm in 20 MHz. It allows nothing for an amplifier's back-off.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel: {model: tdla30, antennas: 2, snr_db: 0, noise_dbm: -94}
  ues:
    - rnti: 1
      pucch: {format: 2, symbols: 2}
      uci: {bits: 22}

comparisons:
  - title: Format 2 on 10 PRBs at 30 kHz
    variants: &at_30_khz
      contiguous: {ues.0.pucch.starting_prb: 0, ues.0.pucch.prbs: 10}
      contiguous, hopping:
        {ues.0.pucch.starting_prb: 0, ues.0.pucch.prbs: 10, ues.0.pucch.second_hop_prb: 41}
      interlaced (Rel-16): {ues.0.pucch.interlaces: [1]}
      interlaced, hopping: {ues.0.pucch.interlaces: [1], ues.0.pucch.second_hop_interlace: 3}
    <<: &method
      target: {bler: 0.01}
      measure: [occupied_bandwidth_mhz, cubic_metric_db, max_power_dbm, max_power_per_hop_dbm,
                required_snr_db, max_coupling_loss_db]
      trials: 40000

  - title: Format 2 on 10 PRBs at 15 kHz
    set: {carrier.scs_khz: 15}
    variants:
      contiguous: {ues.0.pucch.starting_prb: 0, ues.0.pucch.prbs: 10}
      contiguous, hopping:
        {ues.0.pucch.starting_prb: 0, ues.0.pucch.prbs: 10, ues.0.pucch.second_hop_prb: 96}
      interlaced (Rel-16): {ues.0.pucch.interlaces: [6]}
      # Half way between two PRBs of the first interlace, which is the best case.
      interlaced, hopping: {ues.0.pucch.interlaces: [6], ues.0.pucch.second_hop_interlace: 1}
    <<: *method

  - title: Format 3 on 10 PRBs and 4 symbols at 30 kHz
    set: {ues.0.pucch.format: 3, ues.0.pucch.symbols: 4, channel.snr_db: -3}
    variants: *at_30_khz
    <<: *method
