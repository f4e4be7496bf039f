id: nru_radio_input
label: NR-U Radio Input
category: '[NR-U]/Radio'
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
-   id: slots
    label: Slots (0 for endless)
    dtype: int
    default: '0'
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
-   label: in
    domain: stream
    dtype: complex
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

outputs:
-   label: ant
    domain: stream
    dtype: complex
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }
-   id: faults
    domain: message
    optional: true

asserts:
- ${ 0 <= antennas <= 4 }
- ${ slots >= 0 }
- ${ first_slot >= 0 }
- ${ start_time is None or isinstance(start_time, (int, float)) }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.radio_input(${trial}, ${antennas() or trial().antennas}, ${slots}, ${first_slot},
            ${start_time or None})

documentation: >-
    Passes a USRP Source's samples on, and ends the run after Slots of the radio's time. It ends it
    at once, with an error, if the radio's rate or frequency is not the trial's. The faults port
    reports each overflow.


    The first sample opens First Slot; with a Start Time, the instant at which rx_time has that
    value does. Give the blocks behind it the same.

file_format: 1
