#include "interference/generator.h"

#include "support/vector_math.h"

#include <numeric>

namespace gr::nru::interference {
namespace {

/// The most samples that are scaled at a time.
constexpr std::int64_t block_length = 1024;

/// The mean power of a recording's frames: of its stretches within 15 dB of the strongest.
double active_power(const std::vector<cfloat>& samples, std::size_t stretch)
{
    std::vector<double> powers;
    stretch = std::min(stretch, samples.size());
    for (std::size_t first = 0; first + stretch <= samples.size(); first += stretch)
        powers.push_back(energy(&samples[first], stretch) / stretch);
    const double least = from_db(-15) * *std::max_element(powers.begin(), powers.end());
    const auto end =
        std::remove_if(powers.begin(), powers.end(), [=](double power) { return power < least; });
    return std::accumulate(powers.begin(), end, 0.0) / (end - powers.begin());
}

std::vector<cfloat> load_checked(const recording& source, const recording_loader& load)
{
    std::vector<cfloat> samples = load(source);
    if (samples.empty())
        throw bad_input(source.path + ": the interferer's recording has no samples");
    if (!std::isfinite(energy(samples.data(), samples.size())))
        throw bad_input(source.path + ": the interferer's recording has samples that are not "
                                      "finite, or far too large; check its format");
    return samples;
}

} // namespace

generator::generator(const config& config,
                     const carrier& carrier,
                     double full_scale_dbm,
                     std::uint64_t seed,
                     const recording_loader& load)
    : d_samples_per_us(carrier.sample_rate() / 1e6), d_full_scale_mw(from_db(full_scale_dbm)),
      d_seed(seed), d_schedule(config, carrier, seed), d_scaled(block_length)
{
    for (const interferer& each : config.interferers) {
        if (each.recording) {
            std::vector<cfloat> samples = load_checked(*each.recording, load);
            if (each.power_dbm)
                set_power(samples, *each.power_dbm, each.recording->path);
            add_loops(each, carrier, samples);
            continue;
        }
        for (const unsigned rb_set : each.rb_sets)
            d_waveforms.try_emplace(rb_set, access::band_of(carrier, rb_set).center_hz,
                                    carrier.sample_rate(),
                                    random_stream(seed, "interferer symbols", rb_set));
    }
}

void generator::set_power(std::vector<cfloat>& samples,
                          double power_dbm,
                          const std::string& path) const
{
    const double power = active_power(samples, std::ceil(d_samples_per_us));
    if (power == 0)
        throw bad_input(path + ": the interferer's recording is silent, so it cannot be given "
                               "a power_dbm");
    const auto gain = static_cast<float>(std::sqrt(from_db(power_dbm) / d_full_scale_mw / power));
    scale(samples.data(), gain, samples.size(), samples.data());
}

void generator::add_loops(const interferer& interferer,
                          const carrier& carrier,
                          const std::vector<cfloat>& samples)
{
    // Each further RB set starts further into the recording, so that they do not act as one.
    for (std::size_t i = 0; i < interferer.rb_sets.size(); ++i) {
        const std::size_t offset = i * samples.size() / interferer.rb_sets.size();
        const double turns =
            access::band_of(carrier, interferer.rb_sets[i]).center_hz / carrier.sample_rate();
        loop& added = d_loops.emplace_back(loop{ samples, interferer.hidden });
        for (std::size_t n = 0; n < samples.size(); ++n)
            added.samples[n] *= phasor(turns * n);
        std::rotate(added.samples.begin(), added.samples.begin() + offset, added.samples.end());
    }
}

void generator::add_at_ue(std::uint64_t first_sample, std::size_t count, cfloat* samples)
{
    add(span(ue_ear, first_sample, count, samples));
}

void generator::add_at_gnb(unsigned antenna,
                           std::uint64_t first_sample,
                           std::size_t count,
                           cfloat* samples)
{
    add(span(antenna, first_sample, count, samples));
}

void generator::add(const span& span)
{
    // A burst's fades reach into the ticks beside it.
    const access::tick_range ticks = {
        static_cast<access::tick_index>(span.first / d_samples_per_us) - 2,
        static_cast<access::tick_index>(span.end / d_samples_per_us) + 3
    };
    for (const burst& each : d_schedule.bursts_during(ticks))
        if (!each.hidden || span.ear != ue_ear)
            add_burst(each, ticks, span);
    for (unsigned index = 0; index < d_loops.size(); ++index)
        if (!d_loops[index].hidden || span.ear != ue_ear)
            add_loop(index, span);
}

void generator::add_burst(const burst& burst, access::tick_range ticks, const span& span)
{
    const wifi_waveform& waveform = d_waveforms.at(burst.rb_set);
    random_stream path(d_seed, "interferer path", burst.source * (ue_ear + 1) + span.ear,
                       burst.ticks.first);
    const cfloat gain =
        static_cast<float>(std::sqrt(burst.power_mw / d_full_scale_mw)) * phasor(path.uniform());
    const auto place = [&](const aligned_vector<cfloat>& piece, access::tick_index tick,
                           cfloat factor) {
        add_piece(piece.data(), piece.size(),
                  std::llround(tick * d_samples_per_us) - waveform.lead(), factor, span);
    };
    place(waveform.preamble(), burst.ticks.first, gain);

    constexpr access::tick_index step = wifi_waveform::symbol_us;
    constexpr std::array<cfloat, 4> quarter_turns = {
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    access::tick_index tick = burst.ticks.first + wifi_waveform::preamble_us;
    tick += std::max<access::tick_index>(ticks.first - tick, 0) / step * step;
    for (; tick < std::min(burst.ticks.end, ticks.end); tick += step) {
        random_stream data(d_seed, "interferer data", burst.source, tick);
        const cfloat turn = quarter_turns[data.below(4)];
        place(waveform.symbol(data), tick, gain * turn);
    }
}

void generator::add_loop(unsigned index, const span& span)
{
    const std::vector<cfloat>& samples = d_loops[index].samples;
    const auto length = static_cast<std::int64_t>(samples.size());
    const cfloat gain = phasor(random_stream(d_seed, "recording path", index, span.ear).uniform());
    for (std::int64_t first = span.first / length * length; first < span.end; first += length)
        add_piece(samples.data(), length, first, gain, span);
}

/// Adds the part of a piece that falls in the span. It is scaled in fixed blocks, because the
/// rounding of a vector kernel depends on where its array begins and ends.
void generator::add_piece(
    const cfloat* piece, std::int64_t length, std::int64_t first, cfloat gain, const span& span)
{
    const std::int64_t end = std::min(length, span.end - first);
    for (std::int64_t from = std::max<std::int64_t>(span.first - first, 0); from < end;) {
        const std::int64_t block = from / block_length * block_length;
        const std::int64_t to = std::min(block + block_length, end);
        scale(piece + block, gain, std::min(block_length, length - block), d_scaled.data());
        add_scaled(&d_scaled[from - block], 1, to - from,
                   span.samples + (first + from - span.first));
        from = to;
    }
}

} // namespace gr::nru::interference
