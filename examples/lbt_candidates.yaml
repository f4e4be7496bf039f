# An 80 MHz carrier with Wi-Fi on every RB set. The UE sends on the first of four that is clear,
# and the gNB finds which.
slots: 2000
carrier: {scs_khz: 30, bandwidth_mhz: 80, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 2, symbols: 2, interlaces: [0], rb_sets: [0, 1, 2, 3]}
    uci: {bits: 22}
lbt: {type: 2a, threshold_dbm: -72, full_scale_dbm: -20}
channel:
  snr_db: 10
  interference:
    - {rb_sets: [0, 1, 2, 3], load: 0.5, power_dbm: -60}
