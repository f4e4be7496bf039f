#include "access/history.h"

namespace gr::nru::access {

void sensing_history::append(const std::vector<sensed_tick>& ticks)
{
    for (const auto& tick : ticks) {
        fill_until(tick.index);
        append(tick.state);
    }
}

void sensing_history::fill_until(tick_index until, tick_state state)
{
    d_end = std::max(d_end, until - capacity);
    while (d_end < until) {
        const tick_index position = d_end % capacity;
        const tick_index count = std::min(until - d_end, capacity - position);
        std::fill_n(d_states.begin() + position, count, state);
        d_end += count;
    }
}

void sensing_history::ignore(tick_range own_transmission)
{
    const auto first_reaching = [this](tick_index tick) {
        return std::partition_point(d_ignored.begin(), d_ignored.end(),
                                    [=](const tick_range& range) { return range.end < tick; });
    };
    d_ignored.erase(d_ignored.begin(), first_reaching(own_transmission.first - capacity));

    const auto first = first_reaching(own_transmission.first);
    auto last = first;
    for (; last != d_ignored.end() && last->first <= own_transmission.end; ++last)
        own_transmission = { std::min(own_transmission.first, last->first),
                             std::max(own_transmission.end, last->end) };
    d_ignored.insert(d_ignored.erase(first, last), own_transmission);
}

} // namespace gr::nru::access
