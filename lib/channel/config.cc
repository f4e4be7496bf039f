#include "channel/config.h"

#include "support/field.h"

namespace gr::nru::channel {
namespace {

/// Delays in ns, with powers in dB.
std::vector<std::pair<double, double>> tabulated_taps(model model)
{
    switch (model) {
    case model::tdla30:
        return { { 0, -15.5 }, { 10, 0 },      { 15, -5.1 },   { 20, -5.1 },
                 { 25, -9.6 }, { 50, -8.2 },   { 65, -13.1 },  { 75, -11.5 },
                 { 105, -11 }, { 135, -16.2 }, { 150, -16.6 }, { 290, -26.2 } };
    case model::tdlb100:
        return { { 0, 0 },      { 10, -2.2 },  { 20, -0.6 },  { 30, -0.6 },
                 { 35, -0.3 },  { 45, -1.2 },  { 55, -5.9 },  { 120, -2.2 },
                 { 170, -0.8 }, { 245, -6.3 }, { 330, -7.5 }, { 480, -7.1 } };
    case model::tdlc300:
        return { { 0, -6.9 },   { 65, 0 },     { 70, -7.7 },    { 190, -2.5 },
                 { 195, -2.4 }, { 200, -9.9 }, { 240, -8 },     { 325, -6.6 },
                 { 520, -7.1 }, { 1045, -13 }, { 1510, -14.2 }, { 2595, -16 } };
    default:
        return { { 0, 0 } };
    }
}

/// What TS 38.104 pairs each profile with.
double usual_doppler_hz(model model)
{
    return model == model::tdlb100 ? 400 : model == model::tdlc300 ? 100 : 10;
}

} // namespace

std::vector<tap> delay_profile(model model)
{
    std::vector<tap> taps;
    double total = 0;
    for (const auto& [nanoseconds, db] : tabulated_taps(model)) {
        taps.push_back({ 1e-9 * nanoseconds, from_db(db) });
        total += from_db(db);
    }
    for (auto& tap : taps)
        tap.power /= total;
    return taps;
}

std::vector<std::string> config_keys()
{
    return { "model",  "doppler_hz",       "snr_db", "antennas",
             "fading", "timing_offset_us", "cfo_hz", "then" };
}

config read_config(const section& keys)
{
    const choices<model> models = { { "awgn", model::awgn },
                                    { "tdla30", model::tdla30 },
                                    { "tdlb100", model::tdlb100 },
                                    { "tdlc300", model::tdlc300 } };
    config result;
    result.model = keys.choice("model", models);
    if (const auto then = keys.find("then")) {
        const section change(*then, { "slot", "model" });
        result.then = { static_cast<slot_index>(change["slot"].integer(1, 1LL << 40)),
                        change["model"].choice(models) };
    }
    // Both are read for AWGN too, so that a sweep over the model needs no other change.
    result.doppler_hz = keys.number("doppler_hz", 0, 2000, usual_doppler_hz(result.model));
    result.redraw_each_slot =
        keys.choice<bool>("fading", { { "continuous", false }, { "per_slot", true } });
    if (const auto snr = keys.find("snr_db"))
        result.snr_db = snr->number(-max_snr_db, max_snr_db);
    if (const auto antennas = keys.find("antennas"))
        result.antennas = antennas->one_of({ 1, 2, 4 });
    else
        keys.note_default("antennas", "1");
    result.timing_offset_us = keys.number("timing_offset_us", -1000, 1000, 0);
    result.cfo_hz = keys.number("cfo_hz", -100e3, 100e3, 0);
    return result;
}

} // namespace gr::nru::channel
