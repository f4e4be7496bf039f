#include "radio/burst_cutter.h"

#include <algorithm>

namespace gr::nru::radio {
namespace {

/// Half of the shortest gap of TS 37.213, so that every such gap is silent.
constexpr double silence_seconds = 8e-6;

} // namespace

std::int64_t opening_slot(const carrier& carrier, std::int64_t first_sample)
{
    const unsigned last_symbol =
        carrier.samples_per_slot() - carrier.symbol_start(symbols_per_slot - 1);
    return (first_sample + last_symbol - 1) / carrier.samples_per_slot();
}

burst_cutter::burst_cutter(const carrier& carrier, unsigned max_slots)
    : d_carrier(carrier), d_max_slots(max_slots), d_silence(silence_seconds * carrier.sample_rate())
{
    d_samples.reserve(std::size_t{ max_slots + 1 } * carrier.samples_per_slot());
}

std::size_t burst_cutter::feed(const cfloat* samples, std::size_t count)
{
    if (d_is_complete)
        return 0;
    const std::size_t skipped = d_samples.empty() ? skip_silence(samples, count) : 0;
    return skipped == count ? count : skipped + extend(samples + skipped, count - skipped);
}

std::size_t burst_cutter::skip_silence(const cfloat* samples, std::size_t count)
{
    const cfloat* earliest = samples + std::clamp<std::int64_t>(d_earliest - d_position, 0, count);
    const std::size_t skipped =
        std::find_if(earliest, samples + count, [](cfloat sample) { return sample != cfloat{}; }) -
        samples;
    d_first = d_position += skipped;
    d_limit = (opening_slot(d_carrier, d_first) + d_max_slots) * d_carrier.samples_per_slot();
    return skipped;
}

std::size_t burst_cutter::extend(const cfloat* samples, std::size_t count)
{
    const std::size_t allowed = std::min<std::int64_t>(count, d_limit - d_position);
    std::size_t taken = 0;
    std::size_t zeros = d_trailing_zeros;
    for (; taken < allowed && zeros < d_silence; ++taken)
        zeros = samples[taken] == cfloat{} ? zeros + 1 : 0;
    d_samples.insert(d_samples.end(), samples, samples + taken);
    d_position += taken;
    d_trailing_zeros = zeros;
    if (zeros == d_silence || d_position == d_limit)
        close();
    return taken;
}

void burst_cutter::move_to(std::int64_t position)
{
    if (position == d_position)
        return;
    close();
    d_position = position;
}

void burst_cutter::close()
{
    if (d_samples.empty() || d_is_complete)
        return;
    d_samples.resize(d_samples.size() - d_trailing_zeros);
    d_trailing_zeros = 0;
    d_earliest = span().end + d_carrier.prefix_length(0) - d_carrier.prefix_length(1);
    d_is_complete = true;
}

void burst_cutter::release()
{
    d_samples.clear();
    d_is_complete = false;
}

} // namespace gr::nru::radio
