#include "sync/history.h"

#include "sync/kernels.h"

#include <volk/volk.h>

namespace gr::nru::sync {
namespace {

/// The mean of the pieces that are finite.
std::optional<cfloat> finite_mean(const cfloat* samples, std::int64_t count)
{
    constexpr std::int64_t piece = 1024;
    std::complex<double> total;
    double counted = 0;
    for (std::int64_t first = 0; first < count; first += piece) {
        const unsigned length = std::min(piece, count - first);
        cfloat sum;
        volk_32fc_accumulator_s32fc(&sum, samples + first, length);
        if (iq::is_finite(sum)) {
            total += sum;
            counted += length;
        }
    }
    return counted > 0 ? std::optional(cfloat(total / counted)) : std::nullopt;
}

} // namespace

void sample_history::dc_estimate::add(cfloat mean)
{
    means.push_back(mean);
    const auto median = [&](auto part) {
        std::array<float, memory> parts;
        const auto end = std::transform(means.begin(), means.end(), parts.begin(), part);
        std::nth_element(parts.begin(), parts.begin() + means.size() / 2, end);
        return parts[means.size() / 2];
    };
    value = { median([](cfloat x) { return x.real(); }),
              median([](cfloat x) { return x.imag(); }) };
}

sample_history::sample_history(const carrier& carrier, unsigned antennas)
    : d_length(carrier.samples_per_slot()), d_backlog(backlog_slots(carrier, antennas)),
      d_dc(antennas)
{
}

unsigned sample_history::backlog_slots(const carrier& carrier, unsigned antennas)
{
    constexpr std::size_t max_bytes = 128 << 20;
    const unsigned fitting = max_bytes / (sizeof(cfloat) * antennas * carrier.samples_per_slot());
    return std::clamp(fitting, 3 * carrier.slots_per_frame(), 16 * carrier.slots_per_frame());
}

std::deque<sample_history::block>::const_iterator
sample_history::first_block_past(std::int64_t index) const
{
    return std::partition_point(d_blocks.begin(), d_blocks.end(),
                                [&](const block& block) { return block.end <= index; });
}

std::int64_t sample_history::next_kept(std::int64_t index) const
{
    const auto found = first_block_past(index);
    return std::max(index, found == d_blocks.end() ? d_end : found->first);
}

std::int64_t sample_history::backlog_begin() const
{
    return d_blocks.size() > d_backlog ? (d_blocks.end() - d_backlog)->first : next_kept(0);
}

void sample_history::take(pending_input& input, std::int64_t limit)
{
    if (input.first() > d_end) {
        if (input.first() / d_length != d_end / d_length)
            close_block();
        d_end = input.first();
        return;
    }
    if (!d_last_is_open)
        open_block();
    block& last = d_blocks.back();
    const std::int64_t count =
        std::min({ limit, input.end(), (d_end / d_length + 1) * d_length }) - d_end;
    for (unsigned antenna = 0; antenna < d_dc.size(); ++antenna) {
        cfloat* target = &last.samples[offset(antenna, d_end)];
        std::fill(target - (d_end - last.end), target, missing_sample);
        std::copy_n(input.chunk.antenna[antenna], count, target);
    }
    input.consume(count);
    last.end = d_end += count;
    if (d_end % d_length == 0)
        close_block();
}

void sample_history::open_block()
{
    if (d_spare.empty())
        d_spare.emplace_back(d_dc.size() * d_length);
    d_blocks.push_back({ d_end, d_end, std::move(d_spare.back()) });
    d_spare.pop_back();
    d_last_is_open = true;
}

void sample_history::close_block()
{
    if (!std::exchange(d_last_is_open, false))
        return;
    const block& last = d_blocks.back();
    for (unsigned antenna = 0; antenna < d_dc.size(); ++antenna)
        if (const auto mean =
                finite_mean(&last.samples[offset(antenna, last.first)], last.end - last.first))
            d_dc[antenna].add(*mean);
}

void sample_history::drop_before(std::int64_t index)
{
    while (d_blocks.size() > 1 && d_blocks.front().end <= index) {
        d_spare.push_back(std::move(d_blocks.front().samples));
        d_blocks.pop_front();
    }
}

void sample_history::read(unsigned antenna,
                          std::int64_t first,
                          std::int64_t count,
                          cfloat* out,
                          double turns,
                          double turns_per_sample) const
{
    constexpr std::int64_t piece = 512;
    thread_local std::array<cfloat, piece> ramp;
    fill_phase_ramp(1, turns_per_sample, piece, ramp.data());
    const std::complex<double> piece_turn = std::polar(1.0, 2 * pi * turns_per_sample * piece);

    const std::int64_t end = first + count;
    std::int64_t done = first;
    for (auto block = first_block_past(first); block != d_blocks.end() && block->first < end;
         ++block) {
        const std::int64_t from = std::max(first, block->first);
        std::fill(out + (done - first), out + (from - first), missing_sample);
        done = std::min(end, block->end);
        const cfloat* in = &block->samples[offset(antenna, from)];
        std::complex<double> factor = phasor(turns + turns_per_sample * (from - first));
        for (std::int64_t at = from; at < done; at += piece, factor *= piece_turn)
            derotate(in + (at - from), d_dc[antenna].value, cfloat(factor), ramp.data(),
                     std::min(piece, done - at), out + (at - first));
    }
    std::fill(out + (done - first), out + count, missing_sample);
}

} // namespace gr::nru::sync
