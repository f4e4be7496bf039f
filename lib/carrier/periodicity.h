#pragma once

#include "support/types.h"

#include <numeric>

namespace gr::nru {

/// The slots that hold an occasion.
struct periodicity {
    unsigned period = 1;
    unsigned offset = 0;

    bool holds(slot_index slot) const { return slot % period == offset; }

    /// Whether some slot holds an occasion of both.
    bool meets(periodicity other) const
    {
        const unsigned common = std::gcd(period, other.period);
        return offset % common == other.offset % common;
    }
};

} // namespace gr::nru
