#include "channel/sample_channel.h"

#include "channel/fir.h"
#include "channel/noise.h"
#include "support/vector_math.h"

#include <algorithm>

namespace gr::nru::channel {
namespace {

constexpr unsigned window_samples = 16384;

/// Half the length of a Kaiser-windowed sinc that is right to about -55 dB over the carrier.
int sinc_reach(const carrier& carrier)
{
    const double free_band = 1 - static_cast<double>(carrier.subcarriers()) / carrier.fft_size;
    return std::lround(1.8 / std::max(free_band, 0.04) + 1);
}

float windowed_sinc(double x, int reach)
{
    constexpr double beta = 5.4;
    const double window =
        std::cyl_bessel_i(0, beta * std::sqrt(std::max(0.0, 1 - x * x / (reach * reach))));
    return std::sin(pi * x) / (pi * x) * window / std::cyl_bessel_i(0, beta);
}

} // namespace

sample_channel::sample_channel(const carrier& carrier,
                               const config& config,
                               std::uint64_t seed,
                               const std::vector<unsigned>& links,
                               double element_power,
                               slot_index first_slot)
    : d_carrier(carrier), d_config(config), d_seed(seed), d_element_power(element_power),
      d_origin(first_slot * carrier.samples_per_slot()), d_block(carrier.fft_size / 4),
      d_output(config.antennas * d_block)
{
    static_assert(128 / 4 % fir_step == 0);
    for (const unsigned number : links)
        d_links.push_back({ fading(config, carrier.slot_seconds(), seed, number), {} });
    design_interpolators();
    for (auto& link : d_links)
        link.window.resize(d_history + window_samples + d_lookahead);
    for (unsigned i = 0; i < d_block; ++i)
        d_offset_ramp.push_back(phasor(config.cfo_hz * i / carrier.sample_rate()));
    set_snr_db(config.snr_db);
}

void sample_channel::design_interpolators()
{
    const int reach = sinc_reach(d_carrier);
    std::vector<int> starts; // relative to the output sample
    int end = std::numeric_limits<int>::min();
    for (const tap& tap : d_links.front().fading.taps()) {
        const double delay =
            (tap.delay_seconds + 1e-6 * d_config.timing_offset_us) * d_carrier.sample_rate();
        auto& weights = d_interpolators.emplace_back().weights;
        if (std::abs(delay - std::round(delay)) < 1e-6) {
            starts.push_back(-std::lround(delay));
            weights = { 1 };
        } else {
            starts.push_back(std::lround(std::ceil(-delay)) - reach);
            for (int i = 0; i < 2 * reach; ++i)
                weights.push_back(windowed_sinc(starts.back() + i + delay, reach));
        }
        end = std::max<int>(end, starts.back() + weights.size());
    }
    const int start = *std::min_element(starts.begin(), starts.end());
    for (unsigned i = 0; i < starts.size(); ++i)
        d_interpolators[i].position = starts[i] - start;
    d_response.resize(end - start);
    d_history = std::max(0, -start);
    d_lookahead = std::max(0, end - 1);
    d_first_tap = d_history + start;
}

void sample_channel::set_snr_db(std::optional<double> snr_db)
{
    d_noise_power = snr_db ? d_element_power * d_carrier.fft_size / from_db(*snr_db) : 0;
}

std::size_t sample_channel::push(const cfloat* const* inputs, std::size_t count)
{
    if (d_made > d_taken) // the last block reached past the end
        return 0;
    const std::size_t used = d_made - d_window_start;
    const std::size_t filled = d_history + (d_taken - d_window_start) - used;
    count = std::min(count, d_links.front().window.size() - filled);
    for (auto& link : d_links) {
        if (used > 0)
            std::copy_n(link.window.begin() + used, filled, link.window.begin());
        std::copy_n(*inputs++, count, link.window.begin() + filled);
    }
    d_window_start = d_made;
    d_taken += count;
    return count;
}

void sample_channel::add_link(link& link, const cfloat* input)
{
    if (energy(input, d_response.size() + d_block - 1) == 0)
        return;
    const std::uint64_t middle = d_origin + d_made + d_block / 2;
    const unsigned slot_samples = d_carrier.samples_per_slot();
    const cfloat* gain =
        link.fading.gains(middle / slot_samples, middle % slot_samples / d_carrier.sample_rate())
            .data();
    for (unsigned antenna = 0; antenna < d_config.antennas; ++antenna) {
        std::fill(d_response.begin(), d_response.end(), cfloat{});
        for (const auto& [position, weights] : d_interpolators) {
            const cfloat tap_gain = *gain++;
            for (unsigned i = 0; i < weights.size(); ++i)
                d_response[position + i] += weights[i] * tap_gain;
        }
        add_filtered(input, d_response.data(), d_response.size(), d_block,
                     &d_output[antenna * d_block]);
    }
}

bool sample_channel::make_block()
{
    if (d_made + d_block + d_lookahead > d_taken) {
        if (!d_finished)
            return false;
        // What follows the end is silence.
        const std::vector<const cfloat*> none(d_links.size());
        push(none.data(), 0);
        for (auto& link : d_links)
            std::fill(link.window.begin() + d_history + (d_taken - d_made), link.window.end(),
                      cfloat{});
    }
    std::fill(d_output.begin(), d_output.end(), cfloat{});
    for (auto& link : d_links)
        add_link(link, &link.window[d_first_tap + (d_made - d_window_start)]);

    const std::uint64_t first_index = d_origin + d_made;
    for (unsigned antenna = 0; antenna < d_config.antennas; ++antenna) {
        cfloat* block = &d_output[antenna * d_block];
        if (d_config.cfo_hz != 0) {
            multiply(block, d_offset_ramp.data(), d_block, block);
            scale(block, phasor(d_config.cfo_hz * (first_index / d_carrier.sample_rate())), d_block,
                  block);
        }
        if (d_noise_power > 0)
            add_noise(block, d_block, d_noise_power, d_seed, antenna, first_index);
    }
    d_made += d_block;
    return true;
}

std::size_t sample_channel::pull(cfloat* const* antennas, std::size_t count)
{
    count = std::min(count, pending());
    std::size_t written = 0;
    while (written < count && (d_given < d_made || make_block())) {
        const std::size_t ready = d_made - d_given;
        const std::size_t length = std::min(ready, count - written);
        for (unsigned antenna = 0; antenna < d_config.antennas; ++antenna)
            std::copy_n(&d_output[(antenna + 1) * d_block - ready], length,
                        antennas[antenna] + written);
        written += length;
        d_given += length;
    }
    return written;
}

} // namespace gr::nru::channel
