#pragma once

#include "radio/fault.h"

#include <pmt/pmt.h>

#include <optional>

namespace gr::nru::radio {

pmt::pmt_t to_pdu(const fault& fault);

/// A time of the radio. One double would be too coarse for GPS time.
struct radio_time {
    std::int64_t seconds;
    double fraction;
};

/// A message from the `async_msgs` of a gr-uhd sink.
struct sink_report {
    bool is_ack = false;
    bool is_late = false;
    /// An underflow, or a packet that was lost on its way to the radio.
    bool broke_off = false;
    std::optional<radio_time> time;
};

/// Nothing for any other message.
std::optional<sink_report> read_sink_report(const pmt::pmt_t& message);

} // namespace gr::nru::radio
