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

/// Each placement comes with whether its UE signals scheduling requests.
sharing
sharing_of(const config::placement& a, bool a_has_sr, const config::placement& b, bool b_has_sr);

} // namespace gr::nru::pucch
