#include "pusch/equaliser.h"

namespace gr::nru::pusch {
namespace {

/// The rise in noise from which a symbol counts as hit.
constexpr float interference_rise = 4;

/// The price in nats of explaining a symbol by a burst. One before the start is what holds a UE
/// back; one on top of the PUSCH is rarer.
constexpr float burst_alone_price = 6;
constexpr float burst_on_top_price = 10;

float power_variance(const config& config, unsigned bits_per_symbol)
{
    if (config.transform_precoding)
        return 1;
    const auto points = constellation(bits_per_symbol);
    float sum = 0;
    for (const cfloat point : points)
        sum += (std::norm(point) - 1) * (std::norm(point) - 1);
    return sum / points.size();
}

void keep_odd_subcarriers(estimates values, unsigned subcarriers)
{
    for (float* part : { values.real, values.imag, values.precision })
        for (unsigned i = 0; i < subcarriers / 2; ++i)
            part[i] = part[2 * i + 1];
}

} // namespace

equaliser::equaliser(const config& config, const geometry& geometry)
    : d_bits_per_symbol(geometry.mcs.bits_per_symbol),
      d_power_variance(power_variance(config, d_bits_per_symbol)),
      d_real(geometry.max_data_elements() + geometry.subcarriers() + kernel_padding),
      d_imag(d_real.size()), d_precision(d_real.size())
{
    if (config.transform_precoding)
        d_inverse_precoder.emplace(geometry.subcarriers(), fft::direction::inverse);
    if (config.late_start_mode == late_start::puncturing)
        d_first_certain = config.starting_positions().back();
}

void equaliser::equalise(const received_slot& received,
                         const channel_estimator& channel,
                         const time_layout& layout,
                         double offset)
{
    d_interfered.reset();
    d_presence.fill(0);
    unsigned element = 0;
    for (unsigned symbol = layout.first_prepared; symbol < layout.end; ++symbol) {
        const unsigned per_prb = layout.data_elements_per_prb(symbol);
        for (unsigned band = 0; per_prb > 0 && band < received.bands().size(); ++band) {
            std::array<branch, max_antennas> branches{};
            for (unsigned antenna = 0; antenna < received.antennas(); ++antenna)
                branches[antenna] = channel.branch_of(received, antenna, band, symbol);
            const unsigned prbs = received.bands()[band].count;
            stretch stretch{
                data().from(element), prbs * subcarriers_per_prb, received.antennas(), {}
            };
            stretch.sums = combine(branches.data(), stretch.antennas, phasor(-offset * symbol),
                                   stretch.subcarriers, stretch.values);
            equalise_band(stretch, symbol, layout.dmrs_symbols[symbol]);
            element += prbs * per_prb;
        }
    }
}

void equaliser::equalise_band(stretch stretch, unsigned symbol, bool beside_dmrs)
{
    if (symbol < d_first_certain)
        d_presence[symbol] += presence_in(stretch);
    if (beside_dmrs)
        keep_odd_subcarriers(stretch.values, stretch.subcarriers);
    if (d_inverse_precoder)
        undo_precoding(stretch.values);

    // A symbol that is missing, as in a gap filled with zeros, must not pass for inner points.
    const float signal = stretch.sums.energy - stretch.antennas * stretch.subcarriers;
    const bool silent =
        stretch.sums.snr > 2 * stretch.subcarriers && signal < stretch.sums.snr / 16;

    const unsigned elements = beside_dmrs ? stretch.subcarriers / 2 : stretch.subcarriers;
    const float rise = noise_rise(stretch, elements);
    if (rise > interference_rise)
        d_interfered.set(symbol);
    if (const float weight = silent ? 0 : 1 / rise; weight < 1)
        for (unsigned i = 0; i < elements; ++i)
            stretch.values.precision[i] *= weight;
}

/// Linear MMSE equalisation, the inverse DFT, and removal of the bias.
void equaliser::undo_precoding(estimates values)
{
    const unsigned size = d_inverse_precoder->size();
    float gain = 0, error = 0;
    for (unsigned k = 0; k < size; ++k) {
        const float own_error = 1 / (1 + values.precision[k]);
        const float own_gain = values.precision[k] * own_error;
        d_inverse_precoder->input()[k] = own_gain * cfloat(values.real[k], values.imag[k]);
        gain += own_gain;
        error += own_error;
    }
    d_inverse_precoder->execute();
    const float factor = std::sqrt(static_cast<float>(size)) / std::max(gain, 1e-12F);
    for (unsigned i = 0; i < size; ++i) {
        const cfloat value = factor * d_inverse_precoder->output()[i];
        values.real[i] = value.real();
        values.imag[i] = value.imag();
        values.precision[i] = gain / error;
    }
}

/// How many times the noise exceeds what the pilots showed: 1 unless there is clear evidence.
float equaliser::noise_rise(const stretch& stretch, unsigned elements) const
{
    const combining_sums& sums = stretch.sums;
    const float samples = stretch.antennas * stretch.subcarriers;

    // What lies off the channel vector is all noise. So is the distance to the nearest point,
    // until the noise fills the space between the points.
    const float off_channel = stretch.antennas == 1 ? 0
                                                    : (sums.energy - sums.aligned_energy) /
                                                          (samples - stretch.subcarriers);
    const float off_points = decision_error(stretch.values, elements, d_bits_per_symbol) / elements;
    const float unit = innermost_level(d_bits_per_symbol);
    const float filled = 2 * unit * unit / 3 * sums.snr / stretch.subcarriers;
    float rise = std::max(off_channel, off_points);

    // From there on only the total energy tells, which varies with the data.
    if (off_points > 0.75F * filled) {
        const float excess = sums.energy - sums.snr - samples;
        const float deviation =
            std::sqrt(samples + 2 * sums.snr + d_power_variance * sums.squared_snr);
        if (excess > 3.5F * deviation)
            rise = std::max(rise, 1 + excess / samples);
    }
    return rise > 1 + 5 / std::sqrt(static_cast<float>(elements)) ? rise : 1;
}

/// Compares Gaussian models with and without the signal, each at the usual noise and under a burst.
float equaliser::presence_in(const stretch& stretch)
{
    const combining_sums& sums = stretch.sums;
    const float samples = stretch.antennas * stretch.subcarriers;
    const float off_samples = samples - stretch.subcarriers;
    const float off_energy = sums.energy - sums.aligned_energy;
    const auto with_signal = [&](float noise) {
        float cost = off_energy / noise + off_samples * std::log(noise);
        for (unsigned k = 0; k < stretch.subcarriers; ++k) {
            const float snr = stretch.values.precision[k];
            const float power = std::norm(cfloat(stretch.values.real[k], stretch.values.imag[k]));
            cost += snr * power / (noise + snr) + std::log(noise + snr);
        }
        return cost;
    };
    const auto without_signal = [&](float noise) {
        return sums.energy / noise + samples * std::log(noise);
    };
    const float on_top =
        off_samples > 0 ? off_energy / off_samples : (sums.energy - sums.snr) / samples;
    const float sent =
        std::min(with_signal(1), with_signal(std::max(on_top, 1.0F)) + burst_on_top_price);
    const float withheld =
        std::min(without_signal(1),
                 without_signal(std::max(sums.energy / samples, 1.0F)) + burst_alone_price);
    return withheld - sent;
}

} // namespace gr::nru::pusch
