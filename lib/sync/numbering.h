#pragma once

#include "sync/tracker.h"

namespace gr::nru::sync {

/// The frames after which all occasions repeat, as far as that stays below a few minutes.
std::int64_t cycle_frames(const carrier& carrier, const std::vector<sender>& senders);

/// The fewest whole frames, as slots, whose addition takes `slot` to at least `lowest` and puts
/// the sightings on their senders' occasions. It may be negative. More frames must gain more
/// weight than `margin`.
std::int64_t frame_shift(const carrier& carrier,
                         std::int64_t cycle_frames,
                         const std::vector<sighting>& sightings,
                         std::int64_t slot,
                         std::int64_t lowest,
                         double margin);

} // namespace gr::nru::sync
