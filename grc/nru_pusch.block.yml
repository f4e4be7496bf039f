id: nru_pusch
label: NR-U PUSCH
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
    default: ''
    hide: ${ 'none' if source == 'file' else 'all' }
-   id: file_rnti
    label: Of the UE with RNTI
    dtype: raw
    hide: ${ ('none' if file_rnti is not None else 'part') if source == 'file' else 'all' }
-   id: carrier
    label: Carrier
    dtype: raw
    default: nru_carrier_0
    hide: part
-   id: allocation
    label: Allocation
    dtype: enum
    options: [lists, fdra]
    option_labels: [Interlaces and RB sets, DCI field]
    hide: ${ 'part' if source == 'dialog' else 'all' }
-   id: interlaces
    label: Interlaces
    dtype: int_vector
    default: '[1]'
    hide: ${ 'none' if source == 'dialog' and allocation == 'lists' else 'all' }
-   id: rb_sets
    label: RB Sets
    dtype: int_vector
    default: '[0]'
    hide: ${ ('none' if rb_sets != [0] else 'part') if source == 'dialog' and allocation == 'lists' else 'all' }
-   id: fdra
    label: FDRA
    dtype: int
    default: '8'
    hide: ${ 'none' if source == 'dialog' and allocation == 'fdra' else 'all' }
-   id: mapping_type
    label: Mapping Type
    dtype: enum
    options: [a, b]
    option_labels: [A, B]
    hide: ${ ('none' if mapping_type == 'b' else 'part') if source == 'dialog' else 'all' }
-   id: start_symbol
    label: Start Symbol
    dtype: int
    default: '0'
    hide: ${ 'none' if source == 'dialog' and mapping_type == 'b' else 'all' }
-   id: symbols
    label: Symbols
    dtype: raw
    hide: ${ ('none' if symbols is not None else 'part') if source == 'dialog' else 'all' }
-   id: mcs
    label: MCS
    dtype: int
    default: '10'
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: mcs_table
    label: MCS Table
    dtype: enum
    options: [qam64, qam256, qam64_low_se]
    option_labels: ['64QAM', '256QAM', '64QAM, low SE']
    hide: ${ ('none' if mcs_table != 'qam64' else 'part') if source == 'dialog' else 'all' }
-   id: transform_precoding
    label: Transform Precoding
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if transform_precoding else 'part') if source == 'dialog' else 'all' }
-   id: late_start
    label: Late Start
    dtype: enum
    options: [none, rate_matching, puncturing]
    option_labels: ['No', By rate matching, By puncturing]
    hide: ${ ('none' if late_start != 'none' else 'part') if source == 'dialog' else 'all' }
-   id: late_start_symbols
    label: Late Start Symbols
    dtype: int_vector
    default: '[4, 7]'
    hide: ${ 'none' if source == 'dialog' and late_start != 'none' else 'all' }
-   id: repetitions
    label: Repetitions
    category: HARQ
    dtype: enum
    options: ['1', '2', '3', '4', '7', '8', '12', '16']
    hide: ${ ('none' if repetitions != '1' else 'part') if source == 'dialog' else 'all' }
-   id: period_slots
    label: Period (slots)
    category: HARQ
    dtype: raw
    hide: ${ ('none' if period_slots is not None else 'part') if source == 'dialog' else 'all' }
-   id: offset_slots
    label: Offset (slots)
    category: HARQ
    dtype: int
    default: '0'
    hide: ${ ('none' if offset_slots else 'part') if source == 'dialog' else 'all' }
-   id: harq_processes
    label: HARQ Processes
    category: HARQ
    dtype: int
    default: '8'
    hide: ${ 'part' if source == 'dialog' else 'all' }
-   id: max_transmissions
    label: Max Transmissions
    category: HARQ
    dtype: int
    default: '1'
    hide: ${ ('none' if max_transmissions != 1 else 'part') if source == 'dialog' else 'all' }
-   id: max_cbgs
    label: CBGs
    category: HARQ
    dtype: enum
    options: ['0', '2', '4', '6', '8']
    option_labels: [None, '2', '4', '6', '8']
    hide: ${ ('none' if max_cbgs != '0' else 'part') if source == 'dialog' and max_transmissions != 1 else 'all' }
-   id: configured_grant
    label: Configured Grant
    category: HARQ
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if configured_grant else 'part') if source == 'dialog' else 'all' }
-   id: more
    label: More Keys
    dtype: string
    hide: ${ 'none' if more else 'part' }

value: ${ nru.variables.in_editor('pusch', locals(), globals()) }

templates:
    imports: from gnuradio import nru
    var_make: |-
        self.${id} = ${id} = nru.variables.make_pusch({
            'id': '${id}',
            'source': '${source}',
            'carrier': ${carrier or None},
        % if source == 'file':
            'file_rnti': ${file_rnti or None},
            'path': ${path},
        % else:
            'allocation': '${allocation}',
            'interlaces': ${interlaces or []},
            'rb_sets': ${rb_sets or []},
            'fdra': ${fdra},
            'mapping_type': '${mapping_type}',
            'start_symbol': ${start_symbol},
            'symbols': ${symbols or None},
            'mcs': ${mcs},
            'mcs_table': '${mcs_table}',
            'transform_precoding': ${transform_precoding},
            'late_start': '${late_start}',
            'late_start_symbols': ${late_start_symbols or []},
            'repetitions': '${repetitions}',
            'period_slots': ${period_slots or None},
            'offset_slots': ${offset_slots},
            'harq_processes': ${harq_processes},
            'max_transmissions': ${max_transmissions},
            'max_cbgs': '${max_cbgs}',
            'configured_grant': ${configured_grant},
        % endif
            'more': ${more},
        })

documentation: >-
    A UE's interlaced PUSCH. Name it in an NR-U UE block. Both ends derive the grants and the
    transport blocks from the trial.


    With blank symbols it lasts to the end of the slot, and a blank period is the number of
    repetitions. A late start lets the UE begin at a later symbol if LBT fails at the first.


    In an open HARQ loop, every block is sent Max Transmissions times. In a closed one, only what
    failed is sent again.


    More Keys takes any other key of the trial file as KEY=VALUE, with semicolons between:
    rv_sequence=[0, 3]; flush=interfered

file_format: 1
