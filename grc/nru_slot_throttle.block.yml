id: nru_slot_throttle
label: NR-U Slot Throttle
category: '[NR-U]/Transmit'
flags: [throttle, python]

parameters:
-   id: trial
    label: Trial
    dtype: raw
    default: nru_trial_0
    hide: part
-   id: stream
    label: Stream
    dtype: enum
    options: [ue, samples]
    option_labels: [Of a UE, Samples]
    hide: part
-   id: rate
    label: Slots per Second
    dtype: real
    default: '100'

inputs:
-   label: in
    domain: stream
    dtype: ${ 'byte' if stream == 'ue' else 'complex' }
    vlen: ${ trial.uplink_size if stream == 'ue' else 1 }

outputs:
-   label: out
    domain: stream
    dtype: ${ 'byte' if stream == 'ue' else 'complex' }
    vlen: ${ trial.uplink_size if stream == 'ue' else 1 }

asserts:
- ${ rate > 0 }

templates:
    imports: from gnuradio import blocks
    make: |-
        % if stream == 'ue':
        blocks.throttle(${trial}.uplink_size, ${rate})
        self.${id}.set_max_noutput_items(1)
        % else:
        blocks.throttle(gr.sizeof_gr_complex, ${rate} * ${trial}.samples_per_slot)
        self.${id}.set_max_noutput_items(${trial}.samples_per_slot)
        % endif
    callbacks:
    - set_sample_rate(${rate} * ${1 if stream == 'ue' else trial().samples_per_slot})

documentation: >-
    Slows a simulation to a pace that can be watched. It is GNU Radio's Throttle, counted in slots
    and passing on at most one at a time. One in a flowgraph is enough; use none with a radio.

file_format: 1
