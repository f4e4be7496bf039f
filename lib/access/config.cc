#include "access/config.h"

#include "carrier/interlace.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::access {
namespace {

nanoseconds
read_microseconds(const section& keys, const std::string& key, double max, nanoseconds fallback)
{
    return nanoseconds(std::llround(1e3 * keys.number(key, 0, max, fallback.count() / 1e3)));
}

double read_threshold(const section& keys, const carrier& carrier, bool no_other_technology)
{
    const channel_band band = band_of(carrier, 0);
    const double max_power_dbm = keys.number("max_power_dbm", -30, 40, 23);
    const double fallback =
        default_threshold_dbm(band.width_hz, max_power_dbm, no_other_technology) -
        to_db(band.relative_width());
    return keys.number("threshold_dbm", -150, 50, fallback);
}

void read_type_1(const section& keys, config& result)
{
    result.priority_class = keys.integer("priority_class", 1, 4, result.priority_class);
    result.max_window_uses = keys.integer("max_window_uses", 1, 8, result.max_window_uses);
    result.multi_channel = keys.choice<multi_channel_access>(
        "multi_channel",
        { { "each", multi_channel_access::each }, { "one", multi_channel_access::one } });
}

nanoseconds read_frame_period(const section& keys, nanoseconds fallback)
{
    const double period = keys.number("frame_period_ms", 1, 10, fallback.count() / 1e6);
    const auto allowed = { 1.0, 2.0, 2.5, 4.0, 5.0, 10.0 };
    if (std::count(allowed.begin(), allowed.end(), period) == 0)
        keys.fail("frame_period_ms",
                  fmt::format("{} is not allowed; expected 1, 2, 2.5, 4, 5 or 10", period));
    return nanoseconds(std::llround(1e6 * period));
}

} // namespace

config read_config(const field& value, const carrier& carrier)
{
    const section keys(value, { "type", "threshold_dbm", "full_scale_dbm", "max_power_dbm",
                                "no_other_technology", "priority_class", "max_window_uses",
                                "multi_channel", "frame_period_ms", "continue_bursts",
                                "cp_extension", "timing_advance_us", "lead_us", "blanking_us" });
    config result;
    result.type = keys.choice<access_type>("type", { { "none", access_type::none },
                                                     { "1", access_type::type_1 },
                                                     { "2a", access_type::type_2a },
                                                     { "2b", access_type::type_2b },
                                                     { "2c", access_type::type_2c },
                                                     { "semi_static", access_type::semi_static } });
    result.no_other_technology = keys.flag("no_other_technology");
    result.threshold_dbm = read_threshold(keys, carrier, result.no_other_technology);
    result.full_scale_dbm = keys.number("full_scale_dbm", -150, 100, result.full_scale_dbm);

    // Another type's keys are checked but not refused, so that one trial can sweep the type.
    if (result.type == access_type::type_1 || keys.has("priority_class") ||
        keys.has("max_window_uses") || keys.has("multi_channel"))
        read_type_1(keys, result);
    if (result.type == access_type::semi_static || keys.has("frame_period_ms"))
        result.frame_period = read_frame_period(keys, result.frame_period);

    // Types 2A and 2B borrow the gNB's occupancy, of which a trial says nothing.
    const bool borrows = result.type == access_type::type_2a || result.type == access_type::type_2b;
    result.continue_bursts = keys.flag("continue_bursts", !borrows);
    result.cp_extension = keys.integer("cp_extension", 0, 3, result.cp_extension);
    result.timing_advance = read_microseconds(keys, "timing_advance_us", 2000, {});
    result.lead = read_microseconds(keys, "lead_us", 100'000, {});
    result.blanking = read_microseconds(keys, "blanking_us", 1000, result.blanking);
    return result;
}

double default_threshold_dbm(double bandwidth_hz, double max_power_dbm, bool no_other_technology)
{
    const double t_max = to_db(3.16228e-8 * bandwidth_hz / 1e6);
    if (no_other_technology)
        return t_max + 10;
    const double width_db = to_db(bandwidth_hz / 20e6);
    return std::max(-72 + width_db, std::min(t_max, t_max - 10 + 23 + width_db - max_power_dbm));
}

channel_band band_of(const carrier& carrier, unsigned rb_set)
{
    const rb_set_list sets = rb_sets(carrier);
    const prb_range prbs = sets.at(rb_set);
    channel_band band;
    band.center_hz = carrier.frequency_of(subcarriers_per_prb * (prbs.first + prbs.count / 2.0));
    band.occupied_hz = prbs.count * subcarriers_per_prb * carrier.scs_hz();
    band.width_hz = 20e6;
    if (sets.size() > 1)
        return band;

    // The narrowest channel that holds the PRBs.
    band.width_hz = band.occupied_hz;
    for (const auto& [megahertz, n_prb] : channel_bandwidths(carrier.scs_khz)) {
        if (n_prb >= carrier.n_prb) {
            band.width_hz = 1e6 * megahertz;
            break;
        }
    }
    return band;
}

} // namespace gr::nru::access
