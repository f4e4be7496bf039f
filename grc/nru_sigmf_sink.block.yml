id: nru_sigmf_sink
label: NR-U SigMF Sink
category: '[NR-U]/Channel and Files'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: path
    label: File
    dtype: file_save
    default: '/tmp/nru_recording.sigmf-data'
-   id: antennas
    label: Antennas (0 for the trial's)
    dtype: int
    default: '0'
    hide: part
-   id: sample_type
    label: Sample Type
    dtype: enum
    options: [cf32, ci16]
    option_labels: [Complex float, Complex int16]
    hide: part
-   id: overwrite
    label: Overwrite
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: max_slots
    label: Max Slots (0 for all)
    dtype: int
    default: '0'
    hide: ${ 'none' if max_slots else 'part' }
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

asserts:
- ${ path != '' }
- ${ 0 <= antennas <= 4 }
- ${ max_slots >= 0 }
- ${ first_slot >= 0 }
- ${ start_time is None or isinstance(start_time, (int, float)) }

templates:
    imports: from gnuradio import nru
    make: |-
        nru.sigmf_sink(${trial}, antennas=${antennas() or trial().antennas}, sample_type='${sample_type}',
            overwrite=${overwrite}, max_slots=${max_slots}, first_slot=${first_slot},
            start_time=${start_time or None}, path=${path})

documentation: >-
    Writes a SigMF recording at the carrier's rate, which stays readable whenever the run ends.
    Without Overwrite, an existing file stops the run before it starts. Samples after Max Slots are
    passed over.


    Time is the sample count, set anew at each rx_time tag. The first sample opens First Slot; with
    a Start Time, the instant at which rx_time has that value does.

file_format: 1
