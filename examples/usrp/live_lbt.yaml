# A UE that listens before it talks, 5 ms ahead. This is not regulatory compliance.
# Measure full_scale_dbm for your radio and receive gain first: see docs/lbt.md.
seed: 1
slots: 2000
carrier: {scs_khz: 30, bandwidth_mhz: 20, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 2, start_symbol: 12, symbols: 2, interlaces: [0]}
    uci: {bits: 22}
lbt: {type: 2a, threshold_dbm: -72, full_scale_dbm: -20, lead_us: 5000}
