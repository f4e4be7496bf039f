#include "interference/config.h"

#include "carrier/carrier_reader.h"
#include "interference/wifi_waveform.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::interference {
namespace {

constexpr std::size_t max_interferers = 16;
constexpr double lowest_power_dbm = -150;
constexpr double highest_power_dbm = 50;

void read_recording(const section& keys, interferer& result)
{
    keys.forbid({ "load", "burst_us" }, "a recording plays in a loop, with its own bursts");
    recording source;
    source.path = keys["recording"].text();
    if (const auto format = keys.find("format"))
        source.format = format->text();
    if (const auto rate = keys.find("sample_rate"))
        source.sample_rate = rate->frequency(1e5, 1e9);
    result.recording = source;
    result.power_dbm.reset();
    if (const auto power = keys.find("power_dbm"))
        result.power_dbm = power->number(lowest_power_dbm, highest_power_dbm);
}

void read_bursts(const section& keys, interferer& result)
{
    keys.forbid({ "format", "sample_rate" }, "this key describes a recording, but none is given");
    result.load = keys.number("load", 0, 1, result.load);
    result.power_dbm =
        keys.number("power_dbm", lowest_power_dbm, highest_power_dbm, result.power_dbm.value_or(0));
    result.burst_us = keys.integer("burst_us", 24, 20'000, result.burst_us);
    if (result.burst_us % wifi_waveform::symbol_us != 0)
        keys.fail("burst_us", fmt::format("{} is not allowed; expected a multiple of 4, the length "
                                          "of an OFDM symbol",
                                          result.burst_us));
}

interferer read_interferer(const field& value, const carrier& carrier)
{
    const section keys(value, { "rb_sets", "load", "burst_us", "power_dbm", "hidden", "recording",
                                "format", "sample_rate" });
    interferer result;
    result.rb_sets = read_rb_sets(keys, carrier);
    result.hidden = keys.flag("hidden");
    if (keys.has("recording"))
        read_recording(keys, result);
    else
        read_bursts(keys, result);
    return result;
}

} // namespace

bool config::has_recording() const
{
    return std::any_of(interferers.begin(), interferers.end(),
                       [](const interferer& each) { return each.recording.has_value(); });
}

config read_config(const field& value, const carrier& carrier)
{
    if (value.is_map())
        return { { read_interferer(value, carrier) } };
    config result;
    for (const auto& item : value.items(0, max_interferers))
        result.interferers.push_back(read_interferer(item, carrier));
    return result;
}

} // namespace gr::nru::interference
