#pragma once

#include "pucch/rx/channel_statistics.h"

namespace gr::nru::pucch {

/// The offsets that the slopes of a fit show, added to those it was made under.
offset_estimate
estimate_offsets(const carrier& carrier, const channel_fit& fit, offsets assumed, float noise);

/// The timing from the phase between PRBs, which is far finer than that from within them but
/// repeats. `rough` picks the repetition. There is none where the PRBs do not agree.
std::optional<float>
refine_timing(const carrier& carrier, const channel_fit& fit, const prb_list& prbs, float rough);

} // namespace gr::nru::pucch
