#include "access/tick_judge.h"

#include <limits>

namespace gr::nru::access {
namespace {

constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
constexpr rb_set_powers not_measured = { unknown, unknown, unknown, unknown, unknown };

/// 6 dB: more than the power of a steady signal changes from one tick to the next.
constexpr float clear_step = 4;

/// A window reaches half a tick into each neighbour, so a strong burst lifts the tick beside it.
/// That tick is far below the burst, and takes the power of its other neighbour.
float sharpened(const rb_set_powers* tick, unsigned rb_set)
{
    const float before = tick[-1][rb_set];
    const float own = tick[0][rb_set];
    const float after = tick[1][rb_set];
    if (before > clear_step * own && after < own)
        return after;
    if (after > clear_step * own && before < own)
        return before;
    return own;
}

/// The mean of the measured ones among the ticks `first` to `last`, counted from this one.
float mean_power(const rb_set_powers* tick, unsigned rb_set, int first, int last)
{
    float sum = 0;
    unsigned count = 0;
    for (int i = first; i <= last; ++i) {
        if (std::isfinite(tick[i][rb_set])) {
            sum += sharpened(tick + i, rb_set);
            ++count;
        }
    }
    return sum / count;
}

} // namespace

rb_set_powers* tick_judge::extend(std::size_t count)
{
    d_powers.resize(d_powers.size() + count);
    return d_powers.data() + d_powers.size() - count;
}

/// Each abrupt edge of a burst, and of its OFDM symbols, splashes into the other RB sets. The click
/// is over within two ticks, and is far weaker than its source.
bool tick_judge::is_click(const rb_set_powers* tick, unsigned rb_set, float power) const
{
    if (2 * tick[-2][rb_set] > d_threshold_mw || 2 * tick[2][rb_set] > d_threshold_mw)
        return false;
    for (unsigned other = 0; other < d_rb_sets; ++other)
        if (other != rb_set && std::max(tick[-1][other], tick[1][other]) > clear_step * power)
            return true;
    return false;
}

/// One tick's estimate scatters by 1 dB. So near the threshold three estimates vote: its own, and
/// the means of the 6 us that end and that begin with it. At a burst's edge the means disagree, and
/// the tick itself decides.
bool tick_judge::is_busy(const rb_set_powers* tick, unsigned rb_set, float power) const
{
    if (clear_step * power < d_threshold_mw || is_click(tick, rb_set, power))
        return false;
    if (power > (voters + 1) * d_threshold_mw)
        return true;
    const bool own = power >= d_threshold_mw;
    const bool before = mean_power(tick, rb_set, -voters, 0) >= d_threshold_mw;
    return own == before ? own : mean_power(tick, rb_set, 0, voters) >= d_threshold_mw;
}

void tick_judge::judge(std::vector<sensed_tick>& out)
{
    std::size_t position = reach;
    for (; position + reach < d_powers.size(); ++position) {
        const rb_set_powers* tick = &d_powers[position];
        sensed_tick& result = out.emplace_back();
        result.index = d_next++;
        if (!std::all_of(tick->begin(), tick->begin() + d_rb_sets,
                         [](float power) { return std::isfinite(power); }))
            continue;
        rb_set_mask busy;
        for (unsigned rb_set = 0; rb_set < d_rb_sets; ++rb_set) {
            result.power_mw[rb_set] = sharpened(tick, rb_set);
            busy[rb_set] = is_busy(tick, rb_set, result.power_mw[rb_set]);
        }
        result.state = tick_state::sensed(busy);
    }
    d_powers.erase(d_powers.begin(), d_powers.begin() + (position - reach));
}

void tick_judge::finish(tick_index next, std::vector<sensed_tick>& out)
{
    d_powers.insert(d_powers.end(), reach, not_measured);
    judge(out);
    restart(next);
}

void tick_judge::restart(tick_index next)
{
    d_powers.assign(reach, not_measured);
    d_next = next;
}

} // namespace gr::nru::access
