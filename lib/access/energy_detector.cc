#include "access/energy_detector.h"

#include "carrier/interlace.h"

namespace gr::nru::access {
namespace {

/// Ticks taken in at a time: nearly four batches, so that the samples stay in the cache.
constexpr unsigned ticks_per_piece = 4 * short_spectra::batch_size - 1;

/// Keeps a tick that starts or ends exactly on a gap's edge from being rounded away.
constexpr double tick_tolerance = 1e-3;

} // namespace

energy_detector::energy_detector(const carrier& carrier, double sample_rate, const config& config)
    : d_samples_per_tick(sample_rate / 1e6), d_relative_width(band_of(carrier, 0).relative_width()),
      d_meter(carrier, sample_rate, config), d_judge(rb_sets(carrier).size()),
      d_samples(static_cast<std::size_t>(ticks_per_piece * d_samples_per_tick) + d_meter.length())
{
    set_threshold_dbm(config.threshold_dbm);
}

void energy_detector::set_threshold_dbm(double threshold_dbm)
{
    d_judge.set_threshold_mw(from_db(threshold_dbm) * d_relative_width);
}

void energy_detector::process(const cfloat* samples,
                              std::size_t count,
                              std::vector<sensed_tick>& out)
{
    const std::size_t piece_length = d_samples.size() - d_meter.length();
    for (std::size_t done = 0; done < count; done += piece_length) {
        const std::size_t taken = std::min(piece_length, count - done);
        std::copy_n(samples + done, taken, &d_samples[d_held]);
        d_held += taken;
        measure(false);
        d_judge.judge(out);

        if (d_held > d_meter.length()) {
            const std::size_t spent = d_held - d_meter.length();
            std::copy(d_samples.begin() + spent, d_samples.begin() + d_held, d_samples.begin());
            d_first_sample += spent;
            d_held -= spent;
        }
    }
}

void energy_detector::skip(std::uint64_t count, std::vector<sensed_tick>& out)
{
    if (count == 0)
        return;
    measure(true);
    d_first_sample = end_sample() + count;
    d_held = 0;
    d_meter.forget_offset();
    d_next_tick = std::max<tick_index>(
        d_next_tick, std::ceil(d_first_sample / d_samples_per_tick - tick_tolerance));
    d_judge.finish(d_next_tick, out);
}

void energy_detector::flush(std::vector<sensed_tick>& out)
{
    measure(true);
    d_judge.finish(d_next_tick, out);
}

/// The window is centred on the tick. Next to a gap it slides inwards, because padding with zeros
/// would turn a DC offset into a step.
std::int64_t energy_detector::window_start(tick_index tick) const
{
    const auto center = static_cast<std::int64_t>((tick + 0.5) * d_samples_per_tick);
    return std::max(center - d_meter.length() / 2, d_first_sample);
}

void energy_detector::measure(bool at_end)
{
    const std::int64_t last_start = end_sample() - d_meter.length();
    if (last_start < d_first_sample)
        return;
    const auto whole_ticks =
        static_cast<tick_index>(end_sample() / d_samples_per_tick + tick_tolerance);

    d_windows.clear();
    tick_index tick = d_next_tick;
    for (; at_end ? tick < whole_ticks : window_start(tick) <= last_start; ++tick)
        d_windows.push_back(&d_samples[std::min(window_start(tick), last_start) - d_first_sample]);
    d_next_tick = tick;
    d_meter.measure(d_windows, d_judge.extend(d_windows.size()));
}

} // namespace gr::nru::access
