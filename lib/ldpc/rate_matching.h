#pragma once

#include "ldpc/transport_format.h"

#include <algorithm>

namespace gr::nru::ldpc {

/// What one slot carries of a transport block.
struct transmission {
    unsigned bits_per_symbol = 2;
    /// G / Q_m.
    unsigned symbols = 0;
    unsigned rv = 0;
    /// The CBGTI.
    cbg_mask cbgs = ~cbg_mask();
    unsigned layers = 1;
};

/// The modulation symbols that one code block gets.
struct block_share {
    unsigned block;
    unsigned first_symbol;
    unsigned symbols;
};

/// Calls visit(block_share) for each code block that is sent (TS 38.212 5.4.2.1 and 5.5).
template <typename Visit>
void for_each_share(const transport_format& format, const transmission& sent, Visit visit)
{
    // Rounding each share of the rest down leaves the larger ones to the last blocks.
    unsigned blocks_left = format.blocks_in(sent.cbgs);
    unsigned first = 0;
    for (unsigned block = 0; blocks_left > 0; ++block) {
        if (!sent.cbgs[format.cbg_of(block)])
            continue;
        const unsigned symbols = (sent.symbols - first) / (sent.layers * blocks_left) * sent.layers;
        visit(block_share{ block, first, symbols });
        first += symbols;
        --blocks_left;
    }
}

/// k_0 of TS 38.212 table 5.4.2.1-2.
unsigned rv_start(const transport_format& format, unsigned rv);

/// Bit selection and interleaving (TS 38.212 5.4.2), which give each bit position of the symbols
/// a stretch of the circular buffer. Calls visit(bit, symbol, place, count) for each run: that bit
/// of `count` symbols from `symbol` on comes from the code word from `place` on.
template <typename Visit>
void for_each_run(const transport_format& format,
                  const transmission& sent,
                  const block_share& share,
                  Visit visit)
{
    const unsigned begin = punctured_columns * format.lifting_size;
    const unsigned end = begin + format.buffer_bits;
    unsigned place = begin + rv_start(format, sent.rv);
    for (unsigned bit = 0; bit < sent.bits_per_symbol; ++bit)
        for (unsigned done = 0; done < share.symbols;) {
            if (place >= format.block_bits && place < format.padded_block_bits())
                place = format.padded_block_bits();
            if (place >= end)
                place = begin;
            const unsigned stop =
                place < format.block_bits ? std::min(format.block_bits, end) : end;
            const unsigned count = std::min(stop - place, share.symbols - done);
            visit(bit, share.first_symbol + done, place, count);
            place += count;
            done += count;
        }
}

} // namespace gr::nru::ldpc
