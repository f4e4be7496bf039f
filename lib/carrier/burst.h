#pragma once

#include "carrier/carrier.h"

namespace gr::nru {

/// Consecutive symbols on the same PRBs.
struct hop {
    unsigned first_symbol = 0;
    unsigned symbols = 0;
    prb_list prbs;

    unsigned end_symbol() const { return first_symbol + symbols; }
    unsigned subcarriers() const { return prbs.size() * subcarriers_per_prb; }
};

/// Where one transmission lies in a slot: one hop, or two in a row.
struct allocation {
    boost::container::static_vector<hop, 2> hops;

    unsigned first_symbol() const { return hops.front().first_symbol; }
    unsigned end_symbol() const { return hops.back().end_symbol(); }
    unsigned resource_elements() const;

    /// The PRBs of all hops.
    prb_list prbs() const;
};

/// Whether the two share a resource element.
bool overlap(const allocation& a, const allocation& b);

/// One UE's transmission in one slot, as a modulator hands it to the mapper.
struct burst {
    allocation where;
    /// Symbol by symbol, lowest subcarrier first, with unit mean power.
    aligned_vector<cfloat> values;
};

/// Adds the values to a slot whose symbols are `stride` elements apart, each starting at the
/// carrier's first subcarrier.
void map_burst(
    const allocation& where, const cfloat* values, float amplitude, cfloat* slot, unsigned stride);

} // namespace gr::nru
