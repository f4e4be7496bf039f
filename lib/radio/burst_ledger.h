#pragma once

#include "radio/burst_cutter.h"
#include "radio/fault.h"

#include <deque>
#include <functional>

namespace gr::nru::radio {

/// Matches a radio's reports with the bursts that it was given.
///
/// A report names no burst. It carries the time at which the radio noticed, and a burst may draw
/// several. But the radio works in order, which is enough.
class burst_ledger
{
public:
    using listener = std::function<void(fault_kind, sample_span)>;

    /// `tolerance` is how many samples an acknowledgement's time may be off its burst's end.
    burst_ledger(std::int64_t tolerance, listener on_fault)
        : d_tolerance(tolerance), d_on_fault(std::move(on_fault))
    {
    }

    void add(sample_span burst);

    /// A report without a time is about the oldest burst.
    void note_ack(std::optional<std::int64_t> time);
    void note_late(std::optional<std::int64_t> time);
    void note_underflow(std::optional<std::int64_t> time);

    /// Stops waiting for reports.
    void give_up();

    /// The first sample of the oldest burst whose fate is open.
    std::optional<std::int64_t> oldest() const
    {
        return d_open.empty() ? std::nullopt : std::optional(d_open.front().first);
    }

private:
    void fail_oldest(fault_kind kind);

    std::int64_t d_tolerance;
    listener d_on_fault;
    std::deque<sample_span> d_open;
    /// A burst that broke off may resume, and is then acknowledged at any later time.
    bool d_may_resume = false;
};

} // namespace gr::nru::radio
