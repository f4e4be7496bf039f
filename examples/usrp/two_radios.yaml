# A UE and a gNB that share neither a clock nor a link. The beacon gives the gNB the timing and the
# frame count, so that it can score the payloads.
seed: 1
slots: 2000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 2, start_symbol: 12, symbols: 2, interlaces: [0]}
    uci: {bits: 22}
sync: {mode: beacon}
