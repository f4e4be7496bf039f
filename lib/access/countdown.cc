#include "access/countdown.h"

namespace gr::nru::access {
namespace {

using namespace std::chrono_literals;

/// A countdown looks no further back. It is twice the longest one on an idle channel.
constexpr nanoseconds horizon = 20ms;

} // namespace

countdown::countdown(unsigned rb_set, unsigned defer_slots, unsigned counter, nanoseconds begin)
    : d_rb_set(rb_set), d_defer_slots(defer_slots), d_counter(counter), d_time(begin)
{
}

nanoseconds countdown::idle_duration(unsigned defer_slots, unsigned counter)
{
    return short_gap + (defer_slots + counter) * sensing_slot;
}

bool countdown::run_until(const listener& listener, nanoseconds time)
{
    const nanoseconds defer = idle_duration(d_defer_slots, 0);
    while (d_must_defer || d_counter > 0) {
        if (d_time < time - horizon) {
            d_time = time - horizon;
            d_must_defer = true;
        }
        if (d_time + (d_must_defer ? defer : sensing_slot) > time)
            return false;
        if (d_must_defer) {
            // Steps 5 and 6. Nothing aligns sensing slots, so the defer may begin at any tick;
            // but its first slot gains idle time no faster than it moves.
            const nanoseconds lack = listener.idle_time_lacking(d_rb_set, d_time + sensing_slot);
            d_must_defer = lack > 0ns || listener.defer(d_rb_set, d_time + defer, d_defer_slots) !=
                                             channel_state::idle;
            d_time += d_must_defer ? std::max<nanoseconds>(lack, 1us) : defer;
        } else {
            // Steps 2 and 3: the counter falls before the slot is sensed.
            --d_counter;
            d_time += sensing_slot;
            d_must_defer = listener.slot(d_rb_set, d_time) != channel_state::idle;
        }
    }
    return true;
}

channel_state countdown::last_check(const listener& listener, nanoseconds start) const
{
    const channel_state defer = listener.defer(d_rb_set, start, d_defer_slots);
    const bool ended_early = start - d_time >= sensing_slot;
    if (!ended_early)
        return defer;
    return std::max(defer, listener.slot(d_rb_set, start - idle_duration(d_defer_slots, 0)));
}

} // namespace gr::nru::access
