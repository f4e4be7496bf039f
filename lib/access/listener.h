#pragma once

#include "access/history.h"

namespace gr::nru::access {

/// T_sl and T_f of TS 37.213 4.0 and 4.2.1.1.
constexpr nanoseconds sensing_slot = std::chrono::microseconds(9);
constexpr nanoseconds short_gap = std::chrono::microseconds(16);

/// Judges the sensing windows of TS 37.213 that lie before the start of one burst. A window need
/// not begin on a tick: the ticks at its ends count in part.
class listener
{
public:
    /// Hears the channel at the standard's times. The radio's own bursts are not sensed.
    explicit listener(const sensing_history& history) : d_history(history) {}

    /// Hears it `lead` earlier, with the radio's own bursts cut out of time: a window that would
    /// fall on one moves to what was heard before it.
    listener(const sensing_history& history, nanoseconds start, nanoseconds lead);

    /// How long before `start` the last thing was heard.
    nanoseconds age() const { return d_age; }

    /// The sensing slot that ends at `end` (4.0).
    channel_state slot(unsigned rb_set, nanoseconds end) const;

    /// How much more idle time that slot would need.
    nanoseconds idle_time_lacking(unsigned rb_set, nanoseconds end) const;

    /// T_f, which opens with a sensing slot, then `slots` more up to `end`. This is a defer
    /// duration (4.2.1.1), and with one slot it is Type 2A (4.2.1.2.1).
    channel_state defer(unsigned rb_set, nanoseconds end, unsigned slots) const;

    /// 4.2.1.2.2.
    channel_state type_2b(unsigned rb_set, nanoseconds end) const;

private:
    /// The time that a window spends in two of the states.
    struct tally {
        nanoseconds idle{};
        nanoseconds not_sensed{};

        channel_state judge(nanoseconds idle_needed) const;
    };

    tally count(unsigned rb_set, nanoseconds end, nanoseconds length) const;
    tick_state heard(tick_index tick) const;

    const sensing_history& d_history;
    nanoseconds d_lead{};
    nanoseconds d_age{};
    /// Where own bursts are cut out: the latest that began before `d_end`, at which hearing ends.
    std::optional<std::vector<tick_range>::const_reverse_iterator> d_latest_cut;
    tick_index d_end = 0;
};

} // namespace gr::nru::access
