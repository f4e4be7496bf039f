#pragma once

#include "access/listener.h"

namespace gr::nru::access {

/// One run of the Type 1 procedure on one RB set (TS 37.213 4.2.1.1). It can be carried on from one
/// occasion to the next.
class countdown
{
public:
    /// `counter` is N_init.
    countdown(unsigned rb_set, unsigned defer_slots, unsigned counter, nanoseconds begin);

    /// How long a countdown takes on an idle channel.
    static nanoseconds idle_duration(unsigned defer_slots, unsigned counter);

    /// Senses up to `time`, and returns whether the counter has reached zero by then.
    bool run_until(const listener& listener, nanoseconds time);

    /// The check just before a burst, once the counter is zero.
    channel_state last_check(const listener& listener, nanoseconds start) const;

private:
    unsigned d_rb_set;
    unsigned d_defer_slots;
    unsigned d_counter;
    /// The channel has been sensed up to here.
    nanoseconds d_time;
    bool d_must_defer = true;
};

} // namespace gr::nru::access
