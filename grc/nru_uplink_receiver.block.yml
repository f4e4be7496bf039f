id: nru_uplink_receiver
label: NR-U Uplink Receiver
category: '[NR-U]/Receive'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: antennas
    label: Antennas (0 for the trial's)
    dtype: int
    default: '0'
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ trial.subcarriers }
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

outputs:
-   id: results
    domain: message
    optional: true

asserts:
- ${ 0 <= antennas <= 4 }
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: nru.uplink_receiver(${trial}, ${antennas() or trial().antennas}, ${first_slot})

documentation: >-
    Decodes the PUCCH and the PUSCH of all UEs from the resource grid. It takes each payload's size
    from the trial, never its value. In a closed HARQ loop, First Slot must be the source's.


    The results port gives a PDU for each occasion: the bits, with slot, rnti, channel, status (ok,
    dtx, crc_fail or lost), sr, snr_db and more in its dictionary.

file_format: 1
