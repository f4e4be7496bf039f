#pragma once

#include "ldpc/code.h"

#include <bitset>
#include <optional>

namespace gr::nru::ldpc {

/// Bit m stands for code block group m. Without CBGs, the whole transport block is group 0.
using cbg_mask = std::bitset<8>;

/// Steps 2 to 4 of TS 38.214 5.1.3.2, for one layer.
unsigned
transport_block_size(unsigned resource_elements, unsigned bits_per_symbol, double code_rate);

/// How a transport block is cut into code blocks (TS 38.212 5.2.2 and 6.2.1 to 6.2.3) and those
/// are grouped (TS 38.214 6.1.5.1).
struct transport_format {
    /// `limited_buffer_tbs` is TBS_LBRM, which turns on limited-buffer rate matching.
    transport_format(unsigned tbs,
                     double code_rate,
                     unsigned max_cbgs = 1,
                     std::optional<unsigned> limited_buffer_tbs = std::nullopt);

    unsigned cbg_of(unsigned block) const;
    cbg_mask all_cbgs() const { return (1U << cbgs) - 1; }
    unsigned blocks_in(cbg_mask groups) const;

    /// K: with the filler bits.
    unsigned padded_block_bits() const { return message_columns(graph) * lifting_size; }

    unsigned tbs;
    unsigned tb_crc_bits;
    base_graph graph;
    /// C.
    unsigned code_blocks;
    /// L: none for a single block.
    unsigned block_crc_bits;
    /// K': with the block's CRC, without the filler bits.
    unsigned block_bits;
    unsigned lifting_size;
    /// N_cb, the length of the circular buffer.
    unsigned buffer_bits;
    unsigned cbgs;
};

} // namespace gr::nru::ldpc
