#pragma once

#include "access/config.h"
#include "access/tick.h"

namespace gr::nru::access {

/// The ticks `first` up to, but not including, `end`.
struct tick_range {
    tick_index first = 0;
    tick_index end = 0;
};

/// The tick in which an instant lies.
inline tick_index tick_at(nanoseconds time)
{
    return std::chrono::floor<std::chrono::microseconds>(time).count();
}

/// The first tick that starts at or after an instant.
inline tick_index tick_from(nanoseconds time)
{
    return std::chrono::ceil<std::chrono::microseconds>(time).count();
}

/// What one radio has sensed lately. All the UEs behind that radio share it.
class sensing_history
{
public:
    /// Ticks that are kept: a quarter of a second.
    static constexpr tick_index capacity = 1 << 18;

    sensing_history() : d_states(capacity) {}

    /// The first tick that is not known yet.
    tick_index end() const { return d_end; }

    /// Records tick `end()`.
    void append(tick_state state) { d_states[d_end++ % capacity] = state; }

    /// Records the detector's output. The ticks that it leaves out are not sensed.
    void append(const std::vector<sensed_tick>& ticks);

    /// Gives every tick from `end()` up to `until` one state, however many they are.
    void fill_until(tick_index until, tick_state state = {});

    /// Ticks that are before 0, forgotten or still to come are not sensed.
    tick_state at(tick_index tick) const
    {
        const bool is_held = tick >= 0 && tick < d_end && tick >= d_end - capacity;
        return is_held ? d_states[tick % capacity] : tick_state{};
    }

    /// Marks a time, past or to come, in which the radio hears itself instead of the channel.
    void ignore(tick_range own_transmission);

    /// In order, and apart from each other.
    const std::vector<tick_range>& ignored() const { return d_ignored; }

private:
    std::vector<tick_state> d_states;
    tick_index d_end = 0;
    std::vector<tick_range> d_ignored;
};

} // namespace gr::nru::access
