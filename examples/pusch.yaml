# One interlace of 64QAM with retransmissions. In every second slot the PUCCH would overlap it, so
# its HARQ-ACK bits travel on the PUSCH.
slots: 2000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 2, symbols: 2, interlaces: [1]}
    pusch: {interlaces: [0], mcs: 20, max_transmissions: 4, period_slots: 2}
    uci: {bits: 8}
channel: {model: tdla30, snr_db: 14, antennas: 2}
