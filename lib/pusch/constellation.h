#pragma once

#include "pusch/config.h"

namespace gr::nru::pusch {

/// The bits of one modulation symbol, the first in the lowest place.
using label = std::uint8_t;

/// The points of TS 38.211 5.1.3 to 5.1.6 by label, with unit mean power.
std::vector<cfloat> constellation(unsigned bits_per_symbol);

/// Half the distance between neighbouring points.
inline float innermost_level(unsigned bits_per_symbol)
{
    return std::sqrt(1.5F / ((1U << bits_per_symbol) - 1));
}

/// The sequence of TS 38.211 6.3.1.1, cut into labels.
std::vector<label>
scrambling_labels(const config& config, unsigned rnti, unsigned bits_per_symbol, unsigned count);

} // namespace gr::nru::pusch
