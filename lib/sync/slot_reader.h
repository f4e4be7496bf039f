#pragma once

#include "sync/history.h"

namespace gr::nru::sync {

/// Cuts slots out of the history where a clock puts them, and removes their carrier offset.
class slot_reader
{
public:
    slot_reader(const carrier& carrier, unsigned antennas);

    /// Only the symbols from `first_symbol` to before `end_symbol` get their samples.
    received_slot read(const sample_history& history,
                       const lock& where,
                       unsigned first_symbol = 0,
                       unsigned end_symbol = symbols_per_slot);

private:
    carrier d_carrier;
    std::vector<aligned_vector<cfloat>> d_buffers;
};

} // namespace gr::nru::sync
