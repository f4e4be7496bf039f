id: nru_radio_output
label: NR-U Radio Output
category: '[NR-U]/Radio'
flags: [python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: start_time
    label: Start Time (s)
    dtype: real
    default: '1.0'
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'none' if first_slot else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: complex
-   id: async_msgs
    domain: message
-   id: results
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: complex
-   id: faults
    domain: message
    optional: true
-   id: results
    domain: message
    optional: true

asserts:
- ${ 0 <= start_time < 1e10 }
- ${ first_slot >= 0 }

templates:
    imports: from gnuradio import nru
    make: nru.radio_output(${trial}, ${start_time}, ${first_slot})

documentation: >-
    Cuts the Transmitter's samples into timed bursts for a USRP Sink, and sends nothing in silence.
    Set the sink's TSB tag name to packet_len, and connect its async_msgs back to this block.
    First Slot opens when the radio's time is Start Time, which must still be ahead as the run starts.


    The faults port reports each burst that was late or broke off. With a Receiver on the same
    radio, lead its results through this block: those of such bursts become lost, so that they do
    not count as radio errors.

file_format: 1
