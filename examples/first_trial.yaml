# One UE that sends 22 bits on interlaced PUCCH format 2 in every slot.
seed: 1
carrier:
  scs_khz: 30
  bandwidth_mhz: 20
  cell_id: 1
ues:
  - rnti: 4660
    pucch:
      format: 2
      start_symbol: 12
      symbols: 2
      interlaces: [0]
    uci:
      bits: 22
channel: {model: tdla30, doppler_hz: 10, snr_db: 3, antennas: 2}
