id: nru_sigmf_source
label: NR-U SigMF Source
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
    dtype: file_open
    default: '/tmp/nru_recording.sigmf-data'
-   id: antennas
    label: Antennas (0 for the trial's)
    dtype: int
    default: '0'
    hide: part
-   id: metadata
    label: Format
    dtype: enum
    options: [file, given]
    option_labels: [From the metadata or the ending, Given here]
    hide: part
-   id: sample_type
    label: Sample Type
    dtype: string
    default: cf32
    hide: ${ 'none' if metadata == 'given' else 'all' }
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    hide: ${ ('none' if sample_rate is not None else 'part') if metadata == 'given' else 'all' }

outputs:
-   label: ant
    domain: stream
    dtype: complex
    multiplicity: ${ antennas or (trial or nru.variables.last_trial()).antennas }

asserts:
- ${ path != '' }
- ${ 0 <= antennas <= 4 }
- ${ metadata == 'file' or sample_rate is None or sample_rate > 0 }

templates:
    imports: from gnuradio import nru
    make: |-
        % if metadata == 'file':
        nru.sigmf_source(${trial}, ${path})
        % else:
        nru.sigmf_source(${trial}, antennas=${antennas() or trial().antennas},
            sample_rate=${sample_rate or 0}, sample_type=${sample_type}, path=${path})
        % endif

documentation: >-
    Plays a recording once, brought to the carrier's rate and frequency: SigMF, WAV, File Meta or
    raw samples. Gaps become rx_time tags. The file is opened when the run starts.


    The outputs are the recording's first antennas. For a raw file, give the sample type (cf32,
    ci16, ci8, ...); a blank rate is the carrier's, and Antennas is then the number that the file
    interleaves.

file_format: 1
