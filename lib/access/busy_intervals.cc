#include "access/busy_intervals.h"

namespace gr::nru::access {
namespace {

constexpr tick_index longest_dip = 2;

} // namespace

void busy_interval_merger::add(const std::vector<sensed_tick>& ticks,
                               std::vector<busy_interval>& out)
{
    for (const auto& tick : ticks) {
        if (tick.index != d_next_tick)
            flush(out);
        d_next_tick = tick.index + 1;
        for (unsigned rb_set = 0; rb_set < max_rb_sets; ++rb_set)
            add(tick, rb_set);
        if (d_waiting.size() >= max_waiting)
            close(d_waiting.front().rb_set);
        release(out);
    }
}

void busy_interval_merger::flush(std::vector<busy_interval>& out)
{
    for (unsigned rb_set = 0; rb_set < max_rb_sets; ++rb_set)
        close(rb_set);
    release(out);
}

void busy_interval_merger::add(const sensed_tick& tick, unsigned rb_set)
{
    auto& open = d_open[rb_set];
    const channel_state state = tick.state.of(rb_set);
    if (state == channel_state::busy) {
        if (!open) {
            open = open_interval{ d_released + d_waiting.size() };
            d_waiting.push_back({ rb_set, tick.index, tick.index });
        }
        open->energy += open->dip_energy + tick.power_mw[rb_set];
        open->dip_energy = 0;
        open->end = tick.index + 1;
    } else if (open && state == channel_state::idle && tick.index < open->end + longest_dip) {
        open->dip_energy += tick.power_mw[rb_set];
    } else {
        close(rb_set);
    }
}

void busy_interval_merger::close(unsigned rb_set)
{
    auto& open = d_open[rb_set];
    if (!open)
        return;
    busy_interval& interval = d_waiting[open->number - d_released];
    interval.end_us = open->end;
    interval.power_dbm = to_db(open->energy / (interval.end_us - interval.start_us));
    open.reset();
}

void busy_interval_merger::release(std::vector<busy_interval>& out)
{
    while (!d_waiting.empty() && d_waiting.front().end_us > d_waiting.front().start_us) {
        out.push_back(d_waiting.front());
        d_waiting.pop_front();
        ++d_released;
    }
}

} // namespace gr::nru::access
