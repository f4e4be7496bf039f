#include "interference/schedule.h"

#include "access/timing.h"
#include "support/random.h"

namespace gr::nru::interference {
namespace {

using access::tick_index;

constexpr unsigned bursts_per_epoch = 256;

/// Rarer bursts are taken as none, which keeps an epoch's length in range.
constexpr double lowest_load = 1e-9;

double quiet_probability(const interferer& interferer, double quiet_us)
{
    if (interferer.load == 1)
        return 0;
    const double gaps_per_us = interferer.load / (interferer.burst_us * (1 - interferer.load));
    return (1 - interferer.load) * std::exp(-quiet_us * gaps_per_us);
}

} // namespace

burst_schedule::burst_schedule(const config& config, const carrier& carrier, std::uint64_t seed)
    : d_relative_width(access::band_of(carrier, 0).relative_width()), d_seed(seed)
{
    for (unsigned index = 0; index < config.interferers.size(); ++index) {
        const interferer& each = config.interferers[index];
        if (each.recording || !each.power_dbm || each.load < lowest_load)
            continue;
        for (const unsigned rb_set : each.rb_sets) {
            source& added = d_sources.emplace_back();
            added.model = {
                {}, rb_set, from_db(*each.power_dbm), each.hidden, index * max_rb_sets + rb_set
            };
            added.length = each.burst_us;
            added.epoch_length = std::llround(bursts_per_epoch * each.burst_us / each.load);
            random_stream random(seed, "interferer phase", added.model.source);
            added.phase = std::llround((1 + random.uniform()) * added.epoch_length);
        }
    }
}

void burst_schedule::draw_epoch(source& source, std::int64_t epoch) const
{
    // Exponential gaps, scaled to fill the epoch's idle time.
    random_stream random(d_seed, "interferer gaps", source.model.source, epoch);
    std::array<double, bursts_per_epoch + 1> idle_before{};
    double total = 0;
    for (double& sum : idle_before)
        sum = total -= std::log(1 - random.uniform());

    const tick_index first = epoch * source.epoch_length - source.phase;
    const tick_index idle = source.epoch_length - bursts_per_epoch * source.length;
    source.starts.resize(bursts_per_epoch);
    for (unsigned i = 0; i < bursts_per_epoch; ++i)
        source.starts[i] = first + i * source.length + std::llround(idle_before[i] / total * idle);
    source.epoch = epoch;
}

const std::vector<burst>& burst_schedule::bursts_during(access::tick_range ticks)
{
    d_found.clear();
    for (auto& source : d_sources) {
        const std::int64_t last = (ticks.end - 1 + source.phase) / source.epoch_length;
        for (auto epoch = (ticks.first + source.phase) / source.epoch_length; epoch <= last;
             ++epoch) {
            if (epoch != source.epoch)
                draw_epoch(source, epoch);
            auto start = std::upper_bound(source.starts.begin(), source.starts.end(),
                                          ticks.first - source.length);
            for (; start != source.starts.end() && *start < ticks.end; ++start)
                d_found.emplace_back(source.model).ticks = { *start, *start + source.length };
        }
    }
    return d_found;
}

void burst_schedule::sense_until(tick_index until,
                                 double threshold_dbm,
                                 access::sensing_history& history)
{
    // A millisecond at a time, so that few bursts are searched for each change of state.
    constexpr tick_index stride = 1000;
    const double threshold_mw = from_db(threshold_dbm) * d_relative_width;
    history.fill_until(until - access::sensing_history::capacity);
    while (history.end() < until) {
        const tick_index now = history.end();
        tick_index change = std::min(until, now + stride);
        std::array<double, max_rb_sets> powers{};
        for (const burst& each : bursts_during({ now, change })) {
            if (each.hidden)
                continue;
            const bool is_on = each.ticks.first <= now;
            powers[each.rb_set] += is_on ? each.power_mw : 0;
            change = std::min(change, is_on ? each.ticks.end : each.ticks.first);
        }
        access::rb_set_mask busy;
        for (unsigned rb_set = 0; rb_set < max_rb_sets; ++rb_set)
            busy[rb_set] = powers[rb_set] >= threshold_mw;
        history.fill_until(change, access::tick_state::sensed(busy));
    }
}

std::optional<double> access_probability(const config& config,
                                         const access::config& lbt,
                                         const carrier& carrier,
                                         const std::vector<unsigned>& candidates)
{
    using access::access_type;
    if (lbt.type == access_type::none)
        return 1;
    const bool is_2a = lbt.type == access_type::type_2a;
    if (!(is_2a || lbt.type == access_type::type_2b) || lbt.continue_bursts ||
        config.has_recording())
        return std::nullopt;

    const double threshold_dbm =
        lbt.threshold_dbm + to_db(access::band_of(carrier, 0).relative_width());
    double all_blocked = 1;
    for (const unsigned rb_set : candidates) {
        double clear = 1;
        for (const interferer& each : config.interferers)
            if (!each.hidden && each.power_dbm >= threshold_dbm &&
                std::count(each.rb_sets.begin(), each.rb_sets.end(), rb_set) > 0)
                clear *= quiet_probability(each, is_2a ? 15 : 0);
        all_blocked *= 1 - clear;
    }
    return 1 - all_blocked;
}

} // namespace gr::nru::interference
