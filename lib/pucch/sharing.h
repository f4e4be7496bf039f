#pragma once

#include "pucch/config.h"

namespace gr::nru::pucch {

/// How two UEs' transmissions in the same slot get along, from best to worst.
enum class sharing {
    apart,
    by_cyclic_shift,
    by_cover_code,
    /// Different cycling intervals: not orthogonal, but a joint detector tells them apart.
    by_cycling_interval,
    collision,
};

struct shared_pair {
    /// Positions in the list of UEs.
    unsigned first;
    unsigned second;
    /// The worst over all their placements.
    sharing how;
};

/// The UEs that are not apart, among those with occasions in the same slots.
std::vector<shared_pair> shared_pairs(const carrier& carrier, const std::vector<config>& ues);

} // namespace gr::nru::pucch
