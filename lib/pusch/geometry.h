#pragma once

#include "carrier/burst.h"
#include "ldpc/transport_format.h"
#include "pusch/config.h"

namespace gr::nru::pusch {

using ldpc::cbg_mask;

/// Bit l stands for symbol l of the slot.
using symbol_set = std::bitset<symbols_per_slot>;

/// The symbols of a set, lowest first.
inline auto members(symbol_set symbols)
{
    boost::container::static_vector<unsigned, symbols_per_slot> list;
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        if (symbols[symbol])
            list.push_back(symbol);
    return list;
}

/// The symbols of a PUSCH that starts at one of its starting positions.
///
/// Rate matching makes a late PUSCH a shorter one of mapping type B. Puncturing prepares the whole
/// PUSCH, and withholds the symbols before the start.
struct time_layout {
    time_layout(const config& config, unsigned start);

    /// In one symbol, and in all that are prepared.
    unsigned data_elements_per_prb(unsigned symbol) const;
    unsigned data_elements_per_prb() const { return data_elements_before(end); }

    /// Per PRB, in the prepared symbols before this one.
    unsigned data_elements_before(unsigned symbol) const;

    symbol_set sent_dmrs_symbols() const { return dmrs_symbols >> first_sent << first_sent; }

    unsigned first_prepared;
    unsigned first_sent;
    unsigned end;
    /// Of the prepared symbols.
    symbol_set dmrs_symbols;
    /// Whether the odd subcarriers of DM-RS symbols carry data.
    bool data_beside_dmrs;
};

/// The indicated PRBs, less the highest ones that transform precoding cannot use.
prb_list used_prbs(const carrier& carrier, const config& config);

/// What a valid configuration fixes for every slot.
struct geometry {
    geometry(const carrier& carrier, const config& config);

    unsigned subcarriers() const { return prbs.size() * subcarriers_per_prb; }
    unsigned data_elements(const time_layout& layout) const
    {
        return prbs.size() * layout.data_elements_per_prb();
    }

    /// The most that any starting position has.
    unsigned max_data_elements() const;

    /// G of a PUSCH that starts on time, UCI included.
    unsigned coded_bits() const { return data_elements(layouts.front()) * mcs.bits_per_symbol; }

    /// Throws bad_input if the symbol is not a starting position.
    const time_layout& layout_from(unsigned start) const;

    allocation where(unsigned start) const;

    prb_list prbs;
    modulation_and_coding mcs;
    /// One per starting position, the earliest first.
    std::vector<time_layout> layouts;
    /// Holds the transport block size, `tbs`.
    ldpc::transport_format format;
};

} // namespace gr::nru::pusch
