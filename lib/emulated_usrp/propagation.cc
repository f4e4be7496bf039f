#include "emulated_usrp/propagation.h"

#include "iq/lowpass.h"
#include "support/vector_math.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::nru::emulated {
namespace {

constexpr unsigned phases = 512;
constexpr unsigned length = 2 * propagation::reach;

} // namespace

void rotate(cfloat* out, std::size_t count, float amplitude, double turns, double turns_per_sample)
{
    // Short blocks with an exact phase each, so that no error builds up.
    std::array<cfloat, 64> block;
    for (std::size_t i = 0; i < block.size(); ++i)
        block[i] = amplitude * phasor(i * turns_per_sample);
    for (std::size_t done = 0; done < count; done += block.size()) {
        const std::size_t size = std::min(block.size(), count - done);
        volk_32fc_x2_multiply_32fc(out + done, out + done, block.data(), size);
        scale(out + done, phasor(turns + done * turns_per_sample), size, out + done);
    }
}

void propagation::add(const burst& sent,
                      const cfloat* ring,
                      float amplitude,
                      const listening_window& window,
                      cfloat* out)
{
    // The band that both radios cover, in cycles per sent sample from the sender's frequency.
    const double stride = window.sample_period / sent.sample_period;
    const double offset = (sent.frequency_hz - window.frequency_hz) * sent.sample_period;
    const double low = std::max(-0.5, -0.5 / stride - offset);
    const double high = std::min(0.5, 0.5 / stride - offset);
    if (high <= low)
        return;

    // Positions count sent samples from the burst's first.
    const double origin = (window.start - sent.start) / sent.sample_period;
    const auto output_at = [&](double position) -> std::size_t {
        return std::clamp<double>(std::ceil((position - origin) / stride), 0, window.count);
    };
    const std::size_t begin = output_at(-1.0 * reach);
    const std::size_t count = output_at(sent.count + reach) - begin;
    if (count == 0)
        return;
    const double position = origin + begin * stride;
    const double whole = std::floor(position);
    d_steps.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
        const auto fine = static_cast<std::uint64_t>((position - whole + i * stride) * 2 * phases);
        const std::uint64_t nearest = (fine + 1) / 2;
        d_steps[i] = { std::uint32_t(nearest / phases), std::uint32_t(nearest % phases * length) };
    }

    // That band is moved to 0 Hz, filtered and resampled, and moved to where the receiver sees it.
    const double centre = (low + high) / 2;
    const std::size_t inputs = d_steps.back().input + length;
    const auto first = static_cast<std::int64_t>(whole) - (reach - 1);
    gather(sent, ring, first, inputs);
    rotate(d_samples.data(), inputs, 1, -centre * first, -centre);
    d_real.resize(inputs);
    d_imag.resize(inputs);
    volk_32fc_deinterleave_32f_x2(d_real.data(), d_imag.data(), d_samples.data(), inputs);
    d_samples.resize(count);
    iq::polyphase_filter({ d_real.data(), d_imag.data(), taps_for(high - low), length },
                         d_steps.data(), count, d_samples.data());
    const double oscillator_turns = (sent.frequency_hz - window.frequency_hz) * sent.start;
    rotate(d_samples.data(), count, amplitude, oscillator_turns + (centre + offset) * position,
           (centre + offset) * stride);
    add_scaled(d_samples.data(), 1, count, out + begin);
}

void propagation::gather(const burst& sent,
                         const cfloat* ring,
                         std::int64_t first,
                         std::size_t count)
{
    d_samples.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::uint64_t index = first + i; // wraps to a large value before the burst
        d_samples[i] = index < sent.count ? ring[(sent.first + index) % ring_length] : 0;
    }
}

const float* propagation::taps_for(double bandwidth)
{
    constexpr double widths = 32;
    const long width = std::lround(bandwidth * widths);
    auto& taps = d_filters[width];
    if (taps.empty())
        taps = iq::lowpass_taps(width / widths / 2, length, phases);
    return taps.data();
}

} // namespace gr::nru::emulated
