#include "pucch/rx/channel_statistics.h"

#include <algorithm>

namespace gr::nru::pucch {
namespace {

/// Memories, in transmissions. A profile needs many fades to show.
constexpr float offset_memory = 128;
constexpr unsigned profile_memory = 768;

/// Once the profile has settled, it samples one transmission in so many.
constexpr unsigned settled_count = 128;
constexpr unsigned settled_stride = 4;

/// Half the power within 100 ns after the expected timing, the rest anywhere within 2 us.
cfloat prior_correlation(float hz)
{
    const auto uniform = [hz](double from, double to) {
        const double x = pi * hz * (to - from);
        return phasor(-hz * (from + to) / 2) * static_cast<float>(x == 0 ? 1 : std::sin(x) / x);
    };
    return 0.5F * (uniform(-20e-9, 80e-9) + uniform(-0.7e-6, 1.3e-6));
}

/// A prior's weight when it puts the offset within a sixth of a turn over `span`.
float prior_weight(float span) { return 36 * span * span; }

} // namespace

void channel_statistics::average::add(float sample, float sample_weight)
{
    if (sample_weight == 0)
        return;
    weight += sample_weight - weight / offset_memory;
    value += (sample - value) * (sample_weight / weight);
}

channel_statistics::channel_statistics(const carrier& carrier)
    : d_prb_hz(subcarriers_per_prb * carrier.scs_hz()), d_slot_seconds(carrier.slot_seconds())
{
    restart();
}

void channel_statistics::restart()
{
    d_timing.weight = prior_weight(d_prb_hz);
    d_frequency.weight = prior_weight(d_slot_seconds);
    d_products.fill(0);
    d_energies.fill(0);
    d_count = 0;
    d_doubt = 0;
}

void channel_statistics::learn(const channel_fit& fit,
                               float noise,
                               const prb_list& prbs,
                               const offset_estimate& measured,
                               bool surprising)
{
    d_doubt = std::max(0.0F, d_doubt + (surprising ? 1 : -0.3F));
    if (d_doubt >= 4)
        restart();

    ++d_count;
    learn_offsets(measured);
    const float per_noise = 1 / (noise * fit.elements);
    const float rate = 1 / std::min<float>(d_count, offset_memory);
    const auto learn_snr = [&](float& mean, float energy) {
        mean += rate * ((energy - noise * fit.values()) * per_noise - mean);
    };
    learn_snr(d_mean_snr, fit.level_energy);
    learn_snr(d_across_snr, fit.across_energy);
    learn_snr(d_along_snr, fit.along_energy);
    if (d_count <= settled_count || d_count % settled_stride == 0)
        learn_profile(fit, prbs);
    if ((d_count & (d_count - 1)) == 0 || d_count % (profile_memory / 3) == 0)
        ++d_revision;
}

void channel_statistics::learn_offsets(const offset_estimate& measured)
{
    // Fading moves each measurement too, so none counts as better than a fiftieth of a turn.
    constexpr float best = 2500;
    d_timing.add(measured.value.seconds,
                 std::min(measured.timing_weight, best * d_prb_hz * d_prb_hz));
    d_frequency.add(measured.value.hz,
                    std::min(measured.frequency_weight, best * d_slot_seconds * d_slot_seconds));

    // Steps too small to matter would only make the receiver recompute its phase ramps.
    constexpr float smallest_turn = 0.004;
    if (std::abs(d_timing.value - d_published.seconds) * d_prb_hz > smallest_turn)
        d_published.seconds = d_timing.value;
    if (std::abs(d_frequency.value - d_published.hz) * d_slot_seconds > smallest_turn)
        d_published.hz = d_frequency.value;
}

void channel_statistics::learn_profile(const channel_fit& fit, const prb_list& prbs)
{
    constexpr float keep = 1 - static_cast<float>(settled_stride) / profile_memory;
    for (unsigned distance = 0; distance <= max_distance; ++distance) {
        d_products[distance] *= keep;
        d_energies[distance] *= keep;
    }
    // Each transmission counts by the share of signal in it, whatever its power.
    const float per_energy = fit.prbs / fit.level_energy;
    const float signal_share = 1 - fit.noise() * fit.values() / fit.level_energy;
    for (unsigned high = 1; high < fit.prbs; ++high) {
        for (unsigned low = 0; low < high; ++low) {
            cfloat product = 0;
            for (unsigned first = 0; first < fit.values(); first += fit.prbs)
                product += fit.level[first + high] * std::conj(fit.level[first + low]);
            d_products[prbs[high] - prbs[low]] += product * per_energy;
            d_energies[prbs[high] - prbs[low]] += signal_share;
        }
    }
}

cfloat channel_statistics::correlation(unsigned distance) const
{
    if (distance == 0)
        return 1;
    // The prior counts as much as one clean transmission has pairs of neighbours.
    constexpr float prior_energy = 10;
    return (d_products[distance] + prior_energy * prior_correlation(distance * d_prb_hz)) /
           (std::max(d_energies[distance], 0.0F) + prior_energy);
}

} // namespace gr::nru::pucch
