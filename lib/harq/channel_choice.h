#pragma once

#include "harq/dci.h"
#include "harq/feedback.h"

namespace gr::nru::harq {

struct channel_choice {
    harq::channel channel = channel::none;
    /// The chosen one of the slot's PUSCHs, or null.
    const harq::pusch* pusch = nullptr;
    std::string_view reason;
};

/// The channel for a slot's HARQ-ACK bits (clause 9). There is a PUCCH if anything is due.
channel_choice
choose_channel(const config& config, bool has_pucch, const std::vector<pusch>& puschs);

} // namespace gr::nru::harq
