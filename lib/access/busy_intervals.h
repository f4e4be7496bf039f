#pragma once

#include "access/tick.h"

#include <deque>

namespace gr::nru::access {

struct busy_interval {
    unsigned rb_set = 0;
    tick_index start_us = 0;
    tick_index end_us = 0;
    /// The mean over the interval.
    double power_dbm = 0;
};

/// Merges busy ticks into intervals, and appends those to `out` by their start, then their RB set.
/// A dip of up to 2 us does not end an interval; a tick that was not sensed does.
class busy_interval_merger
{
public:
    /// An interval that lasts holds back all that start after it. To bound the memory, it is cut in
    /// two when this many are waiting.
    static constexpr std::size_t max_waiting = 1 << 16;

    void add(const std::vector<sensed_tick>& ticks, std::vector<busy_interval>& out);

    /// At the end of the input: closes the intervals that are still open.
    void flush(std::vector<busy_interval>& out);

private:
    struct open_interval {
        /// Its place in `d_waiting`, counted from the first interval ever.
        std::uint64_t number = 0;
        tick_index end = 0;
        /// Sums of power up to `end`, and in the dip since.
        double energy = 0;
        double dip_energy = 0;
    };

    void add(const sensed_tick& tick, unsigned rb_set);
    void close(unsigned rb_set);
    void release(std::vector<busy_interval>& out);

    std::array<std::optional<open_interval>, max_rb_sets> d_open;
    /// An interval is empty for as long as it is open.
    std::deque<busy_interval> d_waiting;
    std::uint64_t d_released = 0;
    tick_index d_next_tick = 0;
};

} // namespace gr::nru::access
