#include "radio/burst_ledger.h"

#include <utility>

namespace gr::nru::radio {
namespace {

/// Far more than any radio queues, so it is reached only when no reports come.
constexpr std::size_t max_open_bursts = 1 << 16;

} // namespace

void burst_ledger::add(sample_span burst)
{
    if (d_open.size() == max_open_bursts)
        fail_oldest(fault_kind::unconfirmed);
    d_open.push_back(burst);
}

void burst_ledger::note_ack(std::optional<std::int64_t> time)
{
    const bool may_be_resumed = std::exchange(d_may_resume, false);
    if (d_open.empty())
        return;
    const std::int64_t end = time.value_or(d_open.front().end);
    if (may_be_resumed && end > d_open.front().end + d_tolerance)
        return;
    while (d_open.size() > 1 && d_open[1].end - d_tolerance <= end)
        fail_oldest(fault_kind::unconfirmed);
    if (d_open.front().end - d_tolerance <= end)
        d_open.pop_front();
}

void burst_ledger::note_late(std::optional<std::int64_t> time)
{
    // Whatever should have started by then, and is still open, can only be late too.
    const std::int64_t now = time.value_or(oldest().value_or(0));
    while (!d_open.empty() && d_open.front().first <= now)
        fail_oldest(fault_kind::late);
}

void burst_ledger::note_underflow(std::optional<std::int64_t> time)
{
    d_may_resume = true;
    if (!d_open.empty() && (!time || d_open.front().first <= *time))
        fail_oldest(fault_kind::underflow);
}

void burst_ledger::give_up()
{
    while (!d_open.empty())
        fail_oldest(fault_kind::unconfirmed);
}

void burst_ledger::fail_oldest(fault_kind kind)
{
    d_on_fault(kind, d_open.front());
    d_open.pop_front();
}

} // namespace gr::nru::radio
