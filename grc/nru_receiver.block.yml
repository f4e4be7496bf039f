id: nru_receiver
label: NR-U Receiver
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
-   id: start_time
    label: Start Time (s)
    dtype: raw
    hide: ${ 'none' if start_time is not None else 'part' }

inputs:
-   label: ant
    domain: stream
    dtype: complex
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

outputs:
-   id: results
    domain: message
    optional: true
-   id: events
    domain: message
    optional: true

asserts:
- ${ 0 <= antennas <= 4 }
- ${ first_slot >= 0 }
- ${ start_time is None or isinstance(start_time, (int, float)) }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.receiver(${trial}, ${antennas() or trial().antennas}, ${first_slot}, ${start_time or None})

documentation: >-
    The gNB in one block: Synchroniser, OFDM Demodulator and Uplink Receiver. The events port
    reports each lock and loss.


    The results port gives a PDU for each occasion: the bits, with slot, rnti, channel, status (ok,
    dtx, crc_fail or lost), sr, snr_db and more in its dictionary.


    Time is the sample count, set anew at each rx_time tag. The first sample opens First Slot; with
    a Start Time, the instant at which rx_time has that value does.

file_format: 1
