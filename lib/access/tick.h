#pragma once

#include "carrier/carrier.h"

#include <algorithm>
#include <array>
#include <bitset>

namespace gr::nru::access {

/// Tick t is the microsecond from t to t + 1, counted from the start of slot 0.
using tick_index = std::int64_t;

/// Bit i stands for RB set i.
using rb_set_mask = std::bitset<max_rb_sets>;

/// One power for each RB set.
using rb_set_powers = std::array<float, max_rb_sets>;

/// In rising order of severity: a window is as bad as its worst part.
enum class channel_state { idle, not_sensed, busy };

/// The state of every RB set during one tick, as one byte of a stream. Zero is "not sensed".
struct tick_state {
    static constexpr std::uint8_t sensed_bit = 0x80;

    /// With `sensed_bit`, bit i says that RB set i is busy.
    std::uint8_t bits = 0;

    static tick_state sensed(rb_set_mask busy)
    {
        return { static_cast<std::uint8_t>(sensed_bit | busy.to_ulong()) };
    }

    channel_state of(unsigned rb_set) const
    {
        if ((bits & sensed_bit) == 0)
            return channel_state::not_sensed;
        return (bits >> rb_set & 1) != 0 ? channel_state::busy : channel_state::idle;
    }
};

/// The reading of digital silence, and of a tick that was not sensed.
constexpr float lowest_power_dbm = -200;

/// What the detector found in one tick.
struct sensed_tick {
    tick_index index = 0;
    rb_set_powers power_mw{};
    tick_state state;

    float power_dbm(unsigned rb_set) const
    {
        return std::max(10 * std::log10(power_mw[rb_set]), lowest_power_dbm);
    }
};

} // namespace gr::nru::access
