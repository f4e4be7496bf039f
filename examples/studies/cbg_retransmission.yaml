title: CBG against TB retransmission under bursty interference
description: >
  A hidden Wi-Fi station hits a few symbols of a PUSCH, and so a few of its code blocks. With CBGs
  only those are sent again. Here they then fill the whole allocation at a lower code rate, so the
  gain shows as blocks that get through sooner, not as resources set free. Each PUSCH takes all five
  interlaces, and a block gets up to four transmissions.

trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  channel:
    model: tdla30
    antennas: 1
    snr_db: 24
    interference: [{load: 0.3, burst_us: 100, power_dbm: -62, hidden: true}]
  ues:
    - rnti: 1
      pusch: {fdra: 31, mcs: 22, max_transmissions: 4}

comparisons:
  - title: Bursts of 100 us
    sweep: {channel.interference.0.load: [0.05, 0.15, 0.3, 0.45]}
    <<: &method
      variants:
        whole TB: {}
        4 CBGs: {ues.0.pusch.max_cbgs: 4}
        4 CBGs, flushed if hit: {ues.0.pusch.max_cbgs: 4, ues.0.pusch.flush: interfered}
      measure: [throughput]
      trials: 2000

  - title: A load of 0.3
    sweep: {channel.interference.0.burst_us: [48, 200, 500, 1000]}
    <<: *method
