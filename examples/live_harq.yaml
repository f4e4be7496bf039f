# A live Type-2 codebook for two cells. Its size changes from slot to slot, and the PUCCH follows:
# format 1 for up to 2 bits, one interlace of format 3 while the code rate allows, then both.
slots: 4000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 3, symbols: 4, interlaces: [0, 1], max_code_rate: 0.08, period_slots: 4}
    uci:
      harq:
        codebook: type2
        cells: [{harq_processes: 16}, {harq_processes: 16, max_cbgs: 8, codewords: 2}]
        load: 0.6
        missed_dci: 0.01
channel: {model: tdla30, snr_db: 0, antennas: 2}
