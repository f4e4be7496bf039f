#pragma once

#include "carrier/carrier.h"

namespace gr::nru {

using rb_set_list = boost::container::static_vector<prb_range, max_rb_sets>;

/// The RB sets between the nominal guard bands of TS 38.101-1 table 5.3.3-2, lowest first.
/// A carrier that the table does not list is a single RB set.
rb_set_list rb_sets(const carrier& carrier);

/// PRBs of one interlace inside a range, lowest first (TS 38.211 4.4.4.6).
prb_list interlace_prbs(const carrier& carrier, unsigned interlace, prb_range range);

/// PRBs of one interlace inside one RB set, lowest first.
prb_list interlace_prbs(const carrier& carrier, unsigned interlace, unsigned rb_set);

} // namespace gr::nru
