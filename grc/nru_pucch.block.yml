id: nru_pucch
label: NR-U PUCCH Resource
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
-   id: carrier
    label: Carrier
    dtype: raw
    default: nru_carrier_0
    hide: part
-   id: format
    label: Format
    dtype: enum
    default: '2'
    options: ['0', '1', '2', '3', '4']
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: symbols
    label: Symbols
    dtype: int
    default: '2'
    hide: ${ 'none' if source == 'dialog' else 'all' }
-   id: start_symbol
    label: Start Symbol
    dtype: raw
    hide: ${ ('none' if start_symbol is not None else 'part') if source == 'dialog' else 'all' }
-   id: mapping
    label: Mapping
    dtype: enum
    options: [interlaced, contiguous]
    option_labels: [Interlaced, Contiguous (Rel-15)]
    hide: ${ 'part' if source == 'dialog' and format != '4' else 'all' }
-   id: interlaces
    label: Interlaces
    dtype: int_vector
    default: '[0]'
    hide: ${ 'none' if source == 'dialog' and mapping == 'interlaced' and format != '4' else 'all' }
-   id: rb_sets
    label: RB Sets
    dtype: int_vector
    default: '[0]'
    hide: ${ ('none' if rb_sets != [0] else 'part') if source == 'dialog' and mapping == 'interlaced' and format != '4' else 'all' }
-   id: starting_prb
    label: Starting PRB
    dtype: int
    default: '0'
    hide: ${ 'none' if source == 'dialog' and (mapping == 'contiguous' or format == '4') else 'all' }
-   id: prbs
    label: PRBs
    dtype: int
    default: '1'
    hide: ${ 'none' if source == 'dialog' and mapping == 'contiguous' and format in '23' else 'all' }
-   id: second_hop_prb
    label: Second Hop PRB
    dtype: raw
    hide: ${ ('none' if second_hop_prb is not None else 'part') if source == 'dialog' and (mapping == 'contiguous' or format == '4') else 'all' }
-   id: initial_cyclic_shift
    label: Cyclic Shift
    dtype: int
    default: '0'
    hide: ${ ('none' if initial_cyclic_shift else 'part') if source == 'dialog' and format in '01' else 'all' }
-   id: time_domain_occ
    label: Time-Domain OCC
    dtype: int
    default: '0'
    hide: ${ ('none' if time_domain_occ else 'part') if source == 'dialog' and format == '1' else 'all' }
-   id: occ_length
    label: OCC Length
    dtype: enum
    options: ['1', '2', '4']
    hide: ${ ('none' if occ_length != '1' else 'part') if source == 'dialog' and (format == '4' or mapping == 'interlaced' and format in '23') else 'all' }
-   id: occ_index
    label: OCC Index
    dtype: int
    default: '0'
    hide: ${ 'none' if source == 'dialog' and (format == '4' or mapping == 'interlaced' and format in '23') and occ_length != '1' else 'all' }
-   id: pi2_bpsk
    label: π/2-BPSK
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if pi2_bpsk else 'part') if source == 'dialog' and format in '34' else 'all' }
-   id: additional_dmrs
    label: Additional DM-RS
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ ('none' if additional_dmrs else 'part') if source == 'dialog' and format in '34' else 'all' }
-   id: max_code_rate
    label: Max Code Rate
    dtype: raw
    hide: ${ ('none' if max_code_rate is not None else 'part') if source == 'dialog' and format in '234' else 'all' }
-   id: group_hopping
    label: Hopping
    dtype: enum
    options: [neither, enable, disable]
    option_labels: [Neither, Group (enable), Sequence (disable)]
    hide: ${ ('none' if group_hopping != 'neither' else 'part') if source == 'dialog' and format != '2' else 'all' }
-   id: period_slots
    label: Period (slots)
    dtype: int
    default: '1'
    hide: ${ ('none' if period_slots != 1 else 'part') if source == 'dialog' else 'all' }
-   id: offset_slots
    label: Offset (slots)
    dtype: int
    default: '0'
    hide: ${ ('none' if offset_slots else 'part') if source == 'dialog' else 'all' }
-   id: more
    label: More Keys
    dtype: string
    hide: ${ 'none' if more else 'part' }

value: ${ nru.variables.in_editor('pucch', locals(), globals()) }

templates:
    imports: from gnuradio import nru
    var_make: |-
        self.${id} = ${id} = nru.variables.make_pucch({
            'id': '${id}',
            'source': '${source}',
            'carrier': ${carrier or None},
        % if source == 'file':
            'file_rnti': ${file_rnti or None},
            'path': ${path},
        % else:
            'format': '${format}',
            'symbols': ${symbols},
            'start_symbol': ${start_symbol or None},
            'mapping': '${mapping}',
            'interlaces': ${interlaces or []},
            'rb_sets': ${rb_sets or []},
            'starting_prb': ${starting_prb},
            'prbs': ${prbs},
            'second_hop_prb': ${second_hop_prb or None},
            'initial_cyclic_shift': ${initial_cyclic_shift},
            'time_domain_occ': ${time_domain_occ},
            'occ_length': '${occ_length}',
            'occ_index': ${occ_index},
            'pi2_bpsk': ${pi2_bpsk},
            'additional_dmrs': ${additional_dmrs},
            'max_code_rate': ${max_code_rate or None},
            'group_hopping': '${group_hopping}',
            'period_slots': ${period_slots},
            'offset_slots': ${offset_slots},
        % endif
            'more': ${more},
        })

documentation: >-
    Where and how a UE sends its PUCCH. Name it in an NR-U UE block.


    Formats 0 and 1 carry up to 2 bits, and formats 2 to 4 from 3 bits up. Formats 0 and 2 take 1 or
    2 symbols, the others 4 to 14. With a blank start symbol, the PUCCH ends with the slot.


    Formats 2 and 3 may take two interlaces; with a maximum code rate, the second is used only when
    needed. Several RB sets are candidates for LBT, in order of preference.


    More Keys takes any other key of the trial file as KEY=VALUE, with semicolons between:
    hopping_id=5; cycling_interval=1

file_format: 1
