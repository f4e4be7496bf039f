#include "access/band_meter.h"

#include "carrier/interlace.h"

#include <fmt/core.h>

namespace gr::nru::access {
namespace {

constexpr unsigned batch_size = short_spectra::batch_size;
constexpr double window_seconds = 2e-6;

/// 18.8 of 20 MHz: a neighbour that fills its whole channel leaks less than -30 dB.
constexpr double passband_fraction = 0.94;

/// The DC estimate forgets in 128 ticks, which makes a notch 2.5 kHz wide.
constexpr float offset_memory = 1 - 1.0F / 128;

unsigned window_length(const carrier& carrier, double sample_rate)
{
    constexpr double highest = 1e9;
    const double lowest = std::max(carrier.subcarriers() * carrier.scs_hz(), 1e6);
    if (!(sample_rate >= lowest && sample_rate <= highest))
        throw bad_input(fmt::format(
            "a sample rate of {:g} Msps cannot be sensed; this carrier needs {:g} to {:g} Msps",
            sample_rate / 1e6, lowest / 1e6, highest / 1e6));
    return 2 * std::lround(window_seconds * sample_rate / 2);
}

/// Half a sine, of unit energy.
std::vector<float> make_taper(unsigned length)
{
    std::vector<float> taper(length);
    for (unsigned n = 0; n < length; ++n)
        taper[n] = std::sqrt(2.0 / length) * std::sin(pi * (n + 0.5) / length);
    return taper;
}

} // namespace

band_meter::band_meter(const carrier& carrier, double sample_rate, const config& config)
    : d_spectra(make_taper(window_length(carrier, sample_rate))),
      d_quiet_power(from_db(config.threshold_dbm - config.full_scale_dbm - 20))
{
    const double gain = from_db(config.full_scale_dbm) / d_spectra.size();
    for (unsigned rb_set = 0; rb_set < rb_sets(carrier).size(); ++rb_set)
        d_passbands.push_back(make_passband(band_of(carrier, rb_set), sample_rate, gain));
}

band_meter::passband
band_meter::make_passband(const channel_band& band, double sample_rate, double gain) const
{
    const double width = std::max(passband_fraction * band.width_hz, band.occupied_hz);
    const double bin_hz = sample_rate / d_spectra.size();
    const double low = std::max(band.center_hz - width / 2, -sample_rate / 2) / bin_hz;
    const double high = std::min(band.center_hz + width / 2, sample_rate / 2) / bin_hz;

    // A bin on the band's edge counts in part.
    passband terms;
    for (int bin = std::lround(low); bin - 0.5 < high; ++bin) {
        const double share = std::min(bin + 0.5, high) - std::max(bin - 0.5, low);
        terms.push_back(d_spectra.make_term(bin, gain * share));
    }
    return terms;
}

/// Each window's mean is weighted by the inverse of its variance. A burst therefore hardly moves
/// the estimate and leaves no tail, and the first quiet window settles it.
inline void band_meter::track_offset(cfloat mean, float power)
{
    if (!std::isfinite(power))
        return;
    const float rounding = 1e-6F * power;
    const float variance = std::max(power - std::norm(mean), rounding);
    const float weight = 1 / (variance + d_quiet_power);
    const float old_weight = offset_memory * d_offset_weight;
    d_offset_weight = old_weight + weight;
    const float scale = 1 / d_offset_weight;
    d_offset = old_weight * scale * d_offset + weight * scale * mean;
    // In digital silence it would decay into subnormal numbers, which are slow.
    if (std::norm(d_offset) < 1e-12F * d_quiet_power)
        d_offset = 0;
}

void band_meter::measure(const std::vector<const cfloat*>& windows, rb_set_powers* powers)
{
    for (std::size_t done = 0; done < windows.size(); done += batch_size)
        measure_batch(&windows[done], std::min<std::size_t>(batch_size, windows.size() - done),
                      powers + done);
}

void band_meter::measure_batch(const cfloat* const* windows, unsigned count, rb_set_powers* powers)
{
    // A short batch is filled up with its last window.
    short_spectra::batch<const cfloat*> in;
    for (unsigned i = 0; i < batch_size; ++i)
        in[i] = windows[std::min(i, count - 1)];

    short_spectra::moments sums;
    d_spectra.transform(in, sums);
    short_spectra::complex_batch offsets{};
    for (unsigned i = 0; i < count; ++i) {
        track_offset({ sums.mean.real[i], sums.mean.imag[i] }, sums.power[i]);
        offsets.real[i] = d_offset.real();
        offsets.imag[i] = d_offset.imag();
    }

    for (unsigned rb_set = 0; rb_set < d_passbands.size(); ++rb_set) {
        short_spectra::batch<float> found;
        d_spectra.band_power(d_passbands[rb_set], offsets, found);
        for (unsigned i = 0; i < count; ++i)
            powers[i][rb_set] = found[i];
    }
}

} // namespace gr::nru::access
