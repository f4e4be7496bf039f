#pragma once

#include "access/tick.h"

namespace gr::nru::access {

/// Turns the measured powers of consecutive ticks into states, without moving a burst's edges.
class tick_judge
{
public:
    explicit tick_judge(unsigned rb_sets) : d_rb_sets(rb_sets) { restart(0); }

    void set_threshold_mw(float threshold) { d_threshold_mw = threshold; }

    /// Room for the powers of the next `count` ticks, which the caller fills in.
    rb_set_powers* extend(std::size_t count);

    /// Appends the ticks whose later neighbours are known.
    void judge(std::vector<sensed_tick>& out);

    /// Appends all that remain, and goes on at tick `next`.
    void finish(tick_index next, std::vector<sensed_tick>& out);

private:
    /// Ticks on either side that vote, and one more to sharpen the farthest.
    static constexpr int voters = 5;
    static constexpr int reach = voters + 1;

    void restart(tick_index next);
    bool is_click(const rb_set_powers* tick, unsigned rb_set, float power) const;
    bool is_busy(const rb_set_powers* tick, unsigned rb_set, float power) const;

    unsigned d_rb_sets;
    float d_threshold_mw = 0;
    /// `reach` ticks that were judged, then those that wait, of which the first is `d_next`.
    std::vector<rb_set_powers> d_powers;
    tick_index d_next = 0;
};

} // namespace gr::nru::access
