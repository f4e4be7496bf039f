#include "emulated_usrp/settings.h"

#include "support/field.h"

#include <regex>

namespace gr::nru::emulated {
namespace {

/// Leaves out the arguments that tune a real radio's transport, which mean nothing here.
document to_document(const uhd::device_addr_t& arguments)
{
    const std::regex transport("num_(recv|send)_frames|(recv|send)_(frame|buff)_size");
    std::string members;
    for (const auto& key : arguments.keys())
        if (!std::regex_match(key, transport))
            members += json_string(key) + ": " + json_string(arguments[key]) + "\n";
    return document::parse(members, "");
}

double power_of(const section& keys, const std::string& key, double fallback)
{
    const auto level = keys.find(key);
    return level ? from_db(level->number(-300, 20)) : fallback;
}

} // namespace

settings::settings(const uhd::device_addr_t& arguments)
{
    const document text = to_document(arguments);
    const section keys(field(text), { "type",
                                      "serial",
                                      "product",
                                      "air",
                                      "patience_ms",
                                      "seed",
                                      "master_clock_rate",
                                      "clock_ppm",
                                      "cfo_hz",
                                      "delay_us",
                                      "path_loss_db",
                                      "noise_dbfs",
                                      "dc_dbfs",
                                      "interferer_dbfs",
                                      "interferer_period_us",
                                      "interferer_duty",
                                      "late_every",
                                      "underflow_every",
                                      "overflow_every_ms",
                                      "overflow_samples" });
    air_path = arguments.get("air", "");
    patience = 1e-3 * keys.number("patience_ms", 0, 1e4, 20);
    seed = keys.integer("seed", 0, INT64_MAX, 1);
    if (const auto rate = keys.find("master_clock_rate"))
        master_clock_rate = rate->frequency(min_rate, max_rate);
    clock_error = 1e-6 * keys.number("clock_ppm", -1000, 1000, 0);

    cfo_hz = keys.number("cfo_hz", -1e7, 1e7, 0);
    delay = 1e-6 * keys.number("delay_us", 0, 1000, 0);
    if (const auto loss = keys.find("path_loss_db"))
        path_loss_db = loss->number(0, 300);
    noise_power = power_of(keys, "noise_dbfs", from_db(-70));
    dc_power = power_of(keys, "dc_dbfs", 0);
    interferer_power = power_of(keys, "interferer_dbfs", 0);
    interferer_period = 1e-6 * keys.number("interferer_period_us", 10, 1e7, 5000);
    interferer_duty = keys.number("interferer_duty", 0, 1, 0.3);

    late_every = keys.integer("late_every", 0, INT32_MAX, 0);
    underflow_every = keys.integer("underflow_every", 0, INT32_MAX, 0);
    overflow_interval = 1e-3 * keys.number("overflow_every_ms", 0, 1e9, 0);
    overflow_samples = keys.integer("overflow_samples", 1, INT32_MAX, 12345);
}

} // namespace gr::nru::emulated
