# One UE for each interlaced PUCCH format, in fading, on two antennas.
# Each stays silent now and then, so that the scoreboard can show DTX to ACK.
seed: 1
slots: 4000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 100
    pucch: {format: 0, start_symbol: 13, symbols: 1, interlaces: [0]}
    uci: {bits: 1, dtx_probability: 0.25}
  - rnti: 101
    pucch: {format: 1, start_symbol: 0, symbols: 14, interlaces: [1]}
    uci: {bits: 2, dtx_probability: 0.25}
  - rnti: 102
    pucch: {format: 2, start_symbol: 12, symbols: 2, interlaces: [2]}
    uci: {bits: 22, dtx_probability: 0.25}
  - rnti: 103
    pucch: {format: 3, start_symbol: 0, symbols: 14, interlaces: [3]}
    uci: {bits: 100, dtx_probability: 0.25}
channel: {model: tdla30, doppler_hz: 10, snr_db: -3, antennas: 2}
