#pragma once

#include "sync/sender.h"

namespace gr::nru::sync {

/// Everything that is sent on one set of subcarriers during a frame. Rows that differ only by a
/// cyclic shift and by the phases of their PRBs share a pattern, and so share the work on it.
struct footprint {
    struct shifted_pattern {
        unsigned pattern;
        unsigned shift;
    };

    struct row {
        /// Samples from the frame's start to the end of the prefix.
        unsigned position;
        std::vector<shifted_pattern> variants;
    };

    prb_list prbs;
    std::vector<unsigned> comb;
    /// Each by PRB and tooth of the comb.
    std::vector<std::vector<cfloat>> patterns;
    std::vector<row> rows;
};

/// Of a wide allocation it takes only as many PRBs as an interlace has.
std::vector<footprint> list_footprints(const carrier& carrier, const std::vector<sender>& senders);

} // namespace gr::nru::sync
