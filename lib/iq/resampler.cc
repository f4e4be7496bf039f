#include "iq/resampler.h"

#include "iq/lowpass.h"
#include "support/vector_math.h"

#include <volk/volk.h>

#include <algorithm>
#include <numeric>

namespace gr::nru::iq {
namespace {

using wide = unsigned __int128;

/// With this many, taking the nearest phase errs by less than the filter does.
constexpr double max_phases = 1024;

/// Exact for every double from 2^24 Hz up, and within 2 nHz below.
std::uint64_t fixed_point(double rate) { return std::llround(std::ldexp(rate, 28)); }

} // namespace

rate_ratio::rate_ratio(double input_rate, double output_rate)
    : inputs(fixed_point(input_rate)), outputs(fixed_point(output_rate))
{
    const std::uint64_t common = std::gcd(inputs, outputs);
    inputs /= common;
    outputs /= common;
}

sample_index rate_ratio::output_at(sample_index input) const
{
    return std::min<wide>((wide(input) * outputs + inputs - 1) / inputs, max_sample_index);
}

std::pair<sample_index, std::uint64_t> rate_ratio::input_at(sample_index output) const
{
    const wide product = wide(output) * inputs;
    return { product / outputs, product % outputs };
}

resampler::resampler(double input_rate, double output_rate, double bandwidth, unsigned antennas)
    : d_ratio(input_rate, output_rate), d_histories(antennas), d_steps(max_chunk_length),
      d_output(max_chunk_length * antennas)
{
    // The nearest alias of the band starts at the lower rate less half the bandwidth. A little of
    // the room between is left for a carrier offset.
    const double lower_rate = std::min(input_rate, output_rate);
    const double transition = std::max(0.9 * (lower_rate - bandwidth), 0.015 * lower_rate);
    d_phases = std::min<double>(d_ratio.outputs, std::ceil(max_phases * lower_rate / input_rate));
    d_length = lowpass_length(transition / input_rate);
    d_taps = lowpass_taps(lower_rate / 2 / input_rate, d_length, d_phases);
}

void resampler::push(const chunk& input)
{
    if (!d_running) {
        d_running = true;
        d_history_start = d_input_end = input.first;
        d_next_output = d_output_end = d_ratio.output_at(input.first);
        for (auto& antenna : d_histories) {
            antenna.real.clear();
            antenna.imag.clear();
        }
        append_zeros(d_length / 2 - 1);
    }
    const sample_index needed = std::min(d_ratio.input_at(d_next_output).first, d_input_end);
    for (std::size_t i = 0; i < d_histories.size(); ++i) {
        for (auto* part : { &d_histories[i].real, &d_histories[i].imag })
            part->erase(part->begin(), part->begin() + (needed - d_history_start));
        append(input.antenna[i], input.count, d_histories[i]);
    }
    d_history_start = needed;
    d_input_end = input.end();
    if (d_input_end > d_length / 2)
        d_output_end = std::max(d_output_end, d_ratio.output_at(d_input_end - d_length / 2));
}

void resampler::end_run(sample_index at_least)
{
    if (!std::exchange(d_running, false))
        return;
    append_zeros(d_length / 2 + 1);
    d_output_end = std::max(d_ratio.output_at(d_input_end), at_least);
}

std::optional<chunk> resampler::pull()
{
    chunk result;
    result.first = d_next_output;
    result.count = std::min<sample_index>(d_output_end - d_next_output, max_chunk_length);
    if (result.count == 0)
        return std::nullopt;
    plan_steps(result.count);
    for (std::size_t i = 0; i < d_histories.size(); ++i) {
        history& antenna = d_histories[i];
        cfloat* out = &d_output[i * max_chunk_length];
        polyphase_filter({ antenna.real.data(), antenna.imag.data(), d_taps.data(), d_length },
                         d_steps.data(), result.count, out);
        mark_spoilt(antenna, out, result.count);
        result.antenna[i] = out;
    }
    d_next_output = result.end();
    return result;
}

void resampler::append_zeros(std::size_t count)
{
    for (auto& antenna : d_histories)
        for (auto* part : { &antenna.real, &antenna.imag })
            part->resize(part->size() + count);
}

void resampler::append(const cfloat* samples, std::size_t count, history& antenna) const
{
    const std::size_t held = antenna.real.size();
    antenna.real.resize(held + count);
    antenna.imag.resize(held + count);
    volk_32fc_deinterleave_32f_x2(&antenna.real[held], &antenna.imag[held], samples, count);
    if (std::isfinite(energy(samples, count)))
        return;

    for (std::size_t i = 0; i < count; ++i) {
        if (is_finite(samples[i]))
            continue;
        antenna.real[held + i] = antenna.imag[held + i] = 0;
        // When decimating, no output may fall on this input: then the one before stands for it.
        const sample_index end = d_ratio.output_at(d_input_end + i + 1);
        const sample_index first = std::min(d_ratio.output_at(d_input_end + i), end - 1);
        if (antenna.spoilt.empty() || antenna.spoilt.back().second < first)
            antenna.spoilt.emplace_back(first, end);
        antenna.spoilt.back().second = end;
    }
}

void resampler::plan_steps(std::size_t count)
{
    const std::uint64_t whole_step = d_ratio.inputs / d_ratio.outputs;
    const std::uint64_t rest_step = d_ratio.inputs % d_ratio.outputs;
    const double phases_per_rest = double(d_phases) / d_ratio.outputs;
    auto [input, rest] = d_ratio.input_at(d_next_output);
    for (std::size_t i = 0; i < count; ++i) {
        const double half_phases = 2 * phases_per_rest * static_cast<std::int64_t>(rest);
        const auto phase = (static_cast<std::uint32_t>(half_phases) + 1) / 2;
        d_steps[i] = { static_cast<std::uint32_t>(input - d_history_start), phase * d_length };
        rest += rest_step;
        const bool carry = rest >= d_ratio.outputs;
        rest -= carry ? d_ratio.outputs : 0;
        input += whole_step + carry;
    }
}

void resampler::mark_spoilt(history& antenna, cfloat* out, std::size_t count) const
{
    const sample_index end = d_next_output + count;
    for (; !antenna.spoilt.empty(); antenna.spoilt.pop_front()) {
        const auto [first, last] = antenna.spoilt.front();
        for (sample_index k = std::max(first, d_next_output); k < std::min(last, end); ++k)
            out[k - d_next_output] = { NAN, NAN };
        if (last > end)
            break;
    }
}

} // namespace gr::nru::iq
