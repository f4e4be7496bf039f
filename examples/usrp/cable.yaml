# A first trial on radios, through a cable and an attenuator: two UEs, one second.
# It names no frequency, so that nothing is transmitted until you have chosen one.
seed: 1
slots: 2000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 100
    pucch: {format: 0, start_symbol: 12, symbols: 2, interlaces: [0]}
    uci: {bits: 2}
  - rnti: 102
    pucch: {format: 2, start_symbol: 12, symbols: 2, interlaces: [2]}
    uci: {bits: 22}
