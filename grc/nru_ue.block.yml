id: nru_ue
label: NR-U UE
category: '[NR-U]/Variables'
flags: [show_id, not_dsp, disable_bypass, python]

parameters:
-   id: source
    label: Settings
    dtype: enum
    options: [dialog, file]
    option_labels: [In this dialog, From a trial file]
    hide: part
-   id: path
    label: Trial File
    dtype: file_open
    default: nru.variables.example('four_ues.yaml')
    hide: ${ 'none' if source == 'file' else 'all' }
-   id: file_rnti
    label: Of the UE with RNTI
    dtype: raw
    hide: ${ ('none' if file_rnti is not None else 'part') if source == 'file' else 'all' }
-   id: rnti
    label: RNTI
    dtype: int
    default: '100'
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: channels
    label: Channels
    dtype: enum
    options: [pucch, pusch, pucch+pusch]
    option_labels: [PUCCH, PUSCH, PUCCH and PUSCH]
    hide: ${ 'part' if source == 'dialog' else 'all' }
-   id: pucch
    label: PUCCH
    dtype: ${ 'raw' if source == 'dialog' and 'pucch' in channels else 'string' }
    default: nru_pucch_0
    hide: ${ 'none' if source == 'dialog' and 'pucch' in channels else 'all' }
-   id: pusch
    label: PUSCH
    dtype: ${ 'raw' if source == 'dialog' and 'pusch' in channels else 'string' }
    default: nru_pusch_0
    hide: ${ 'none' if source == 'dialog' and 'pusch' in channels else 'all' }
-   id: power_db
    label: Power (dB)
    dtype: real
    default: '0'
    hide: ${ ('none' if power_db else 'part') if source == 'dialog' else 'all' }
-   id: uci
    label: UCI
    dtype: enum
    options: [bits, payload, harq, none]
    option_labels: [Pseudo-random, Fixed, Live HARQ codebook, None]
    hide: ${ ('none' if uci != 'bits' else 'part') if source == 'dialog' else 'all' }
-   id: bits
    label: Bits
    dtype: int
    default: '22'
    hide: ${ 'none' if source == 'dialog' and uci == 'bits' else 'all' }
-   id: payload
    label: Payload
    dtype: string
    default: '0110'
    hide: ${ 'none' if source == 'dialog' and uci == 'payload' else 'all' }
-   id: dtx_probability
    label: Silent Share
    dtype: real
    default: '0'
    hide: ${ ('none' if dtx_probability else 'part') if source == 'dialog' and uci in ('bits', 'payload') else 'all' }
-   id: sr
    label: Scheduling Request
    dtype: enum
    options: [none, positive, negative, random]
    option_labels: [None, Positive, Negative, Random]
    hide: ${ ('none' if sr != 'none' else 'part') if source == 'dialog' and 'pucch' in channels else 'all' }
-   id: sr_pucch
    label: SR Resource (format 1)
    dtype: ${ 'raw' if source == 'dialog' and 'pucch' in channels and sr != 'none' else 'string' }
    hide: ${ ('none' if sr_pucch else 'part') if source == 'dialog' and 'pucch' in channels and sr != 'none' else 'all' }
-   id: codebook
    label: Codebook
    dtype: enum
    default: type2
    options: [type1, type2, enhanced_type2]
    option_labels: [Type-1, Type-2, Enhanced Type-2]
    hide: ${ 'none' if source == 'dialog' and uci == 'harq' else 'all' }
-   id: one_shot
    label: Type-3 (one-shot) Too
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if one_shot else 'part') if source == 'dialog' and uci == 'harq' else 'all' }
-   id: cells
    label: Downlink Cells
    dtype: int
    default: '1'
    hide: ${ 'none' if source == 'dialog' and uci == 'harq' else 'all' }
-   id: codewords
    label: Codewords
    dtype: enum
    options: ['1', '2']
    hide: ${ ('none' if codewords != '1' else 'part') if source == 'dialog' and uci == 'harq' else 'all' }
-   id: max_cbgs
    label: CBGs
    dtype: enum
    options: ['0', '2', '4', '6', '8']
    option_labels: [None, '2', '4', '6', '8']
    hide: ${ ('none' if max_cbgs != '0' else 'part') if source == 'dialog' and uci == 'harq' else 'all' }
-   id: load
    label: Downlink Load
    dtype: real
    default: '0.8'
    hide: ${ 'part' if source == 'dialog' and uci == 'harq' else 'all' }
-   id: missed_dci
    label: Missed DCI Rate
    dtype: real
    default: '0'
    hide: ${ ('none' if missed_dci else 'part') if source == 'dialog' and uci == 'harq' else 'all' }
-   id: block_error_rate
    label: Code Block Error Rate
    dtype: real
    default: '0.03'
    hide: ${ 'part' if source == 'dialog' and uci == 'harq' else 'all' }
-   id: more
    label: More Keys
    dtype: string
    hide: ${ 'none' if more else 'part' }

value: ${ nru.variables.in_editor('ue', locals(), globals()) }

templates:
    imports: from gnuradio import nru
    var_make: |-
        self.${id} = ${id} = nru.variables.make_ue({
            'id': '${id}',
            'source': '${source}',
        % if source == 'file':
            'file_rnti': ${file_rnti or None},
            'path': ${path},
        % else:
            'rnti': ${rnti},
            'channels': '${channels}',
            'pucch': ${pucch or None},
            'pusch': ${pusch or None},
            'power_db': ${power_db},
            'uci': '${uci}',
            'bits': ${bits},
            'dtx_probability': ${dtx_probability},
            'sr': '${sr}',
            'sr_pucch': ${sr_pucch or None},
            'codebook': '${codebook}',
            'one_shot': ${one_shot},
            'cells': ${cells},
            'codewords': '${codewords}',
            'max_cbgs': '${max_cbgs}',
            'load': ${load},
            'missed_dci': ${missed_dci},
            'block_error_rate': ${block_error_rate},
            'payload': ${payload},
        % endif
            'more': ${more},
        })

documentation: >-
    One UE: its channels, and the UCI that it sends on them. List it in an NR-U Trial block.


    Pseudo-random bits follow from the seed, the RNTI and the slot, so the scoreboard knows them. In
    a fixed payload, bit 0 is leftmost and 1 is ACK. A live codebook answers a modelled downlink,
    and its size changes from slot to slot. For your own PDUs, choose pseudo-random and give their
    size.


    The silent share is that of the occasions on which the UE sends nothing, to measure DTX to ACK.
    Format 1 with HARQ bits signals a scheduling request on a second resource: name another PUCCH
    Resource block for it.


    More Keys takes any other key of the trial file as KEY=VALUE, with semicolons between:
    uci.harq.k1=[2, 4]; uci.harq.max_requests=3

file_format: 1
