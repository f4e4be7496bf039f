title: Rate matching against puncturing after a late start
description: >
  A Rel-16 PUSCH whose first symbol finds the channel busy is not sent. With a second starting
  position, the UE squeezes the whole block into the rest of the slot, or drops its beginning. Each
  PUSCH takes all five interlaces, so that it has several code blocks, and a block gets up to four
  transmissions. Wi-Fi has a load of 0.5, in bursts of 300 us.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  lbt: {type: 2a}
  channel:
    model: tdla30
    antennas: 2
    snr_db: 16
    interference: [{load: 0.5, burst_us: 300, power_dbm: -62}]
  ues:
    - rnti: 1
      pusch:
        {fdra: 31, mcs: 16, dmrs_additional_position: 2, period_slots: 2, max_transmissions: 4}

comparisons:
  - title: Wi-Fi that only the UE hears
    description: One further starting symbol, or none as in Rel-16.
    set: {channel.noise_dbm: -40}  # far above the Wi-Fi
    <<: &method
      variants:
        rate matching: {ues.0.pusch.late_start: rate_matching}
        rate matching, CBG: {ues.0.pusch.late_start: rate_matching, ues.0.pusch.max_cbgs: 4}
        puncturing: {ues.0.pusch.late_start: puncturing}
        puncturing, CBG: {ues.0.pusch.late_start: puncturing, ues.0.pusch.max_cbgs: 4}
      sweep: {ues.0.pusch.late_start_symbols: [[], 3, 7, 10]}
      measure: [throughput, lbt_blocked, sent/blocks_delivered]
      trials: 2000

  - title: Wi-Fi that also hits the gNB
    description: It does not defer to the UE, and arrives 12 dB above the PUSCH.
    <<: *method
