#pragma once

#include "harq/dci.h"
#include "harq/feedback.h"

namespace gr::nru::harq {

/// What the gNB concludes about one PDSCH or SPS release.
struct verdict {
    unsigned cell = 0;
    std::int64_t slot = 0;
    /// Absent for a release.
    std::optional<unsigned> process;
    /// A TB that has no bit of its own in the codebook is not acknowledged.
    per_tb<bool> ack{};
    /// Where the feedback tells which CBGs failed.
    per_tb<std::optional<cbg_mask>> failed_cbgs;
};

/// Maps received bits, as many as `expected` has, back to what they answer. An NDI that differs
/// from the expected one shows that the UE speaks of an older TB, and is taken as a NACK.
std::vector<verdict> read_verdicts(const feedback& expected, const bit_vector& bits);

} // namespace gr::nru::harq
