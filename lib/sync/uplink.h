#pragma once

#include "pucch/config.h"

namespace gr::nru::sync {

/// The DM-RS of a PUSCH, on one candidate for its PRBs.
struct known_pilots {
    periodicity occasions;
    /// For each slot of the frame: the whole allocation, with zeros on the data.
    std::vector<burst> slots;
};

/// What the UEs may send, without their payloads.
struct uplink {
    std::vector<pucch::config> pucch;
    std::vector<known_pilots> pusch;
};

} // namespace gr::nru::sync
