#include "channel/fading.h"

#include "support/random.h"

#include <algorithm>

namespace gr::nru::channel {
namespace {

constexpr unsigned evolving_tones = 48;

/// Linear interpolation between knots is then right to -66 dB.
constexpr double knots_per_doppler_period = 100;

} // namespace

fading::fading(const config& config, double slot_seconds, std::uint64_t seed, unsigned link)
    : d_config(config), d_slot_seconds(slot_seconds),
      d_knot_seconds(1 / (knots_per_doppler_period * std::max(config.doppler_hz, 1.0))),
      d_seed(seed), d_link(link), d_taps(delay_profile(config.model)),
      d_first_profile_taps(d_taps.size()),
      // K tones follow J0(x) until x nears 2K.
      d_tones_per_gain(config.redraw_each_slot
                           ? 2 + std::lround(2 * pi * config.doppler_hz * slot_seconds)
                           : evolving_tones)
{
    if (config.then)
        for (const tap& tap : delay_profile(config.then->model))
            d_taps.push_back(tap);
    d_gains.resize(config.antennas * d_taps.size());
    for (auto& knot : d_knots)
        knot.gains.resize(d_gains.size());

    for (unsigned i = 0; i < d_gains.size() * d_tones_per_gain; ++i) {
        const double angle = pi * (i % d_tones_per_gain + 0.5) / d_tones_per_gain;
        d_tones.push_back({ {}, config.doppler_hz * std::cos(angle) });
    }
    if (!config.redraw_each_slot)
        draw_evolving_tones();
}

void fading::draw_evolving_tones()
{
    random_stream random(d_seed, "fading", d_link);
    for (unsigned i = 0; i < d_tones.size(); ++i) {
        const double angle = pi * (i % d_tones_per_gain + random.uniform()) / d_tones_per_gain;
        d_tones[i] = { phasor(random.uniform()), d_config.doppler_hz * std::cos(angle) };
    }
}

void fading::draw_slot_tones(slot_index slot)
{
    random_stream random(d_seed, "slot fading", d_link, slot);
    for (auto& tone : d_tones)
        tone.amplitude = random.gaussian();
    d_drawn_slot = slot;
}

const std::vector<cfloat>& fading::gains_at_knot(slot_index slot, std::uint64_t index)
{
    const slot_index owner = d_config.redraw_each_slot ? slot : 0;
    knot& cached = d_knots[index % 2];
    if (cached.slot == owner && cached.index == index)
        return cached.gains;
    cached.slot = owner;
    cached.index = index;

    if (d_config.redraw_each_slot && d_drawn_slot != slot)
        draw_slot_tones(slot);
    const double time = index * d_knot_seconds;
    auto tone = d_tones.begin();
    for (unsigned i = 0; i < cached.gains.size(); ++i) {
        cfloat sum = 0;
        for (unsigned k = 0; k < d_tones_per_gain; ++k, ++tone)
            sum +=
                index == 0 ? tone->amplitude : tone->amplitude * phasor(tone->frequency_hz * time);
        cached.gains[i] =
            sum * std::sqrt(static_cast<float>(d_taps[i % d_taps.size()].power / d_tones_per_gain));
    }
    return cached.gains;
}

const std::vector<cfloat>& fading::gains(slot_index slot, double seconds)
{
    const bool changed = d_config.then && slot >= d_config.then->slot;
    const unsigned first = changed ? d_first_profile_taps : 0;
    const unsigned end = changed ? d_taps.size() : d_first_profile_taps;
    std::fill(d_gains.begin(), d_gains.end(), cfloat{});

    if ((changed ? d_config.then->model : d_config.model) == model::awgn) {
        for (unsigned i = first; i < d_gains.size(); i += d_taps.size())
            d_gains[i] = 1;
        return d_gains;
    }
    const double time = seconds + (d_config.redraw_each_slot ? 0 : slot * d_slot_seconds);
    const auto index = static_cast<std::uint64_t>(time / d_knot_seconds);
    const auto fraction = static_cast<float>(time / d_knot_seconds - index);
    const auto& before = gains_at_knot(slot, index);
    const auto& after = gains_at_knot(slot, index + 1);
    for (unsigned base = 0; base < d_gains.size(); base += d_taps.size())
        for (unsigned i = base + first; i < base + end; ++i)
            d_gains[i] = before[i] + fraction * (after[i] - before[i]);
    return d_gains;
}

} // namespace gr::nru::channel
