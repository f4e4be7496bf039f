#pragma once

#include "pucch/config.h"
#include "support/field.h"

namespace gr::nru {

/// Fills the resource sets of a live codebook (TS 38.213 9.2.1) from a UE's `pucch` and its
/// `pucch_sets`, and returns the place of `pucch` among them.
///
/// A codebook may have any size, so a missing set is made from `pucch`, on its PRBs and symbols:
/// format 0 or 1 for up to 2 bits, and format 2 or 3 for more.
unsigned read_resource_sets(const section& ue_keys,
                            const section& pucch_keys,
                            const pucch::resource& main,
                            const carrier& carrier,
                            pucch::config& config);

} // namespace gr::nru
