#include "access/listener.h"

namespace gr::nru::access {
namespace {

using namespace std::chrono_literals;

constexpr nanoseconds idle_in_slot = 4us;

/// What was heard before a longer own transmission is too old: no occupancy lasts longer.
constexpr tick_index longest_cut = 10'000;

} // namespace

listener::listener(const sensing_history& history, nanoseconds start, nanoseconds lead)
    : d_history(history), d_lead(lead), d_age(lead), d_end(tick_from(start - lead))
{
    const auto& ignored = history.ignored();
    const auto latest =
        std::partition_point(ignored.rbegin(), ignored.rend(),
                             [this](const tick_range& own) { return own.first >= d_end; });
    d_latest_cut = latest;
    if (latest != ignored.rend() && latest->end >= d_end)
        d_age = std::max(lead, start - std::chrono::microseconds(latest->first));
}

inline tick_state listener::heard(tick_index tick) const
{
    const auto& ignored = d_history.ignored();
    if (!d_latest_cut) {
        const auto own = std::partition_point(
            ignored.begin(), ignored.end(), [=](const tick_range& own) { return own.end <= tick; });
        return own != ignored.end() && own->first <= tick ? tick_state{} : d_history.at(tick);
    }
    for (auto own = *d_latest_cut; own != ignored.rend() && tick < own->end; ++own) {
        const tick_index length = std::min(own->end, d_end) - own->first;
        if (length > longest_cut)
            return {};
        tick -= length;
    }
    return d_history.at(tick);
}

listener::tally listener::count(unsigned rb_set, nanoseconds end, nanoseconds length) const
{
    const nanoseconds to = end - d_lead;
    const nanoseconds from = to - length;
    tally result;
    for (tick_index tick = tick_at(from), last = tick_from(to) - 1; tick <= last; ++tick) {
        const channel_state state = heard(tick).of(rb_set);
        if (state == channel_state::busy)
            continue;
        const nanoseconds start = std::chrono::microseconds(tick);
        (state == channel_state::idle ? result.idle : result.not_sensed) +=
            std::min(start + 1us, to) - std::max(start, from);
    }
    return result;
}

channel_state listener::tally::judge(nanoseconds idle_needed) const
{
    if (idle >= idle_needed)
        return channel_state::idle;
    return idle + not_sensed >= idle_needed ? channel_state::not_sensed : channel_state::busy;
}

channel_state listener::slot(unsigned rb_set, nanoseconds end) const
{
    return count(rb_set, end, sensing_slot).judge(idle_in_slot);
}

nanoseconds listener::idle_time_lacking(unsigned rb_set, nanoseconds end) const
{
    return std::max(idle_in_slot - count(rb_set, end, sensing_slot).idle, 0ns);
}

channel_state listener::defer(unsigned rb_set, nanoseconds end, unsigned slots) const
{
    const nanoseconds start = end - short_gap - slots * sensing_slot;
    channel_state worst = slot(rb_set, start + sensing_slot);
    for (unsigned i = 0; i < slots && worst != channel_state::busy; ++i)
        worst = std::max(worst, slot(rb_set, end - i * sensing_slot));
    return worst;
}

channel_state listener::type_2b(unsigned rb_set, nanoseconds end) const
{
    return std::max(slot(rb_set, end), count(rb_set, end, short_gap).judge(5us));
}

} // namespace gr::nru::access
