#pragma once

#include "sync/slot_source.h"

namespace gr::nru::sync {

/// Counts samples from a known start. It copies only the slots that span several chunks.
class aligned_source : public slot_source
{
public:
    aligned_source(const carrier& carrier, unsigned antennas, slot_index first_slot);

    const received_slot* next(pending_input& input, std::vector<event>& events) override;

private:
    void pad_to(std::int64_t count);
    const received_slot* deliver(const pending_input& input);

    carrier d_carrier;
    std::int64_t d_length;
    slot_index d_first_slot;
    std::vector<aligned_vector<cfloat>> d_buffers;
    /// Samples of d_slot that the buffers hold.
    std::int64_t d_filled = 0;
    received_slot d_slot;
};

} // namespace gr::nru::sync
