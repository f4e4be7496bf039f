#include "sync/frame_correlator.h"

#include "support/vector_math.h"
#include "sync/kernels.h"
#include "sync/search.h"

namespace gr::nru::sync {
namespace {

/// A window takes the delays from here on, which centres it on the prefix.
constexpr int first_delay = -5;

/// PRBs on each side that count towards the power which a footprint is compared with.
constexpr int surrounding_prbs = 2;

/// The best score must lie this many standard deviations of noise above the median, and the others
/// must reach this share of it.
constexpr float min_deviations = 5.5;
constexpr float min_share = 0.5;
constexpr unsigned max_peaks = 32;

/// Many more are kept if they tie with the best, as they do after a few occasions of format 0.
constexpr float tie_share = 0.8;
constexpr unsigned max_tied_peaks = 512;

std::int64_t wrap(std::int64_t value, std::int64_t period)
{
    return (value % period + period) % period;
}

/// phasor(step / 24).
cfloat turn_of(int step)
{
    static const auto table = [] {
        std::array<cfloat, 24> turns;
        fill_phase_ramp(1, 1.0 / turns.size(), turns.size(), turns.data());
        return turns;
    }();
    return table[step % table.size()];
}

} // namespace

frame_correlator::frame_correlator(const carrier& carrier,
                                   unsigned antennas,
                                   const std::vector<sender>& senders)
    : d_carrier(carrier), d_antennas(antennas), d_hop(carrier.fft_size / 2),
      d_frame_windows(carrier.slots_per_frame() * carrier.samples_per_slot() / d_hop),
      d_offsets(2 * cfo_steps(carrier) + 1), d_cell(batch * d_offsets),
      d_footprints(list_footprints(carrier, senders)), d_places(carrier.subcarriers()),
      d_fft(2 * carrier.fft_size, fft::direction::forward), d_samples((batch + 1) * d_hop),
      d_centred(2 * carrier.subcarriers() + d_offsets + 1), d_powers(d_footprints.size() * batch),
      d_products(d_cell), d_parts(2 * subcarriers_per_prb * d_cell),
      d_scores(steps_per_hop, aligned_vector<float>((d_frame_windows + batch) * d_offsets))
{
    std::size_t patterns = 0;
    for (const footprint& footprint : d_footprints) {
        patterns = std::max(patterns, footprint.patterns.size());
        for (const unsigned prb : footprint.prbs)
            for (const unsigned k : footprint.comb)
                d_subcarriers.push_back(prb * subcarriers_per_prb + k);
    }
    std::sort(d_subcarriers.begin(), d_subcarriers.end());
    d_subcarriers.erase(std::unique(d_subcarriers.begin(), d_subcarriers.end()),
                        d_subcarriers.end());
    for (unsigned place = 0; place < d_subcarriers.size(); ++place)
        d_places[d_subcarriers[place]] = place;
    d_spectra.resize(antennas * d_subcarriers.size() * d_cell);
    d_correlations.resize(patterns * subcarriers_per_prb * d_cell);
    d_profiles.resize(patterns * delays * d_cell);
}

void frame_correlator::restart(std::int64_t index)
{
    d_window = std::max<std::int64_t>(index, 0) / d_hop;
    fade(0);
}

void frame_correlator::fade(float factor)
{
    for (auto& scores : d_scores)
        for (float& score : scores)
            score *= factor;
    d_noise_variance *= factor * factor;
}

cfloat* frame_correlator::spectrum(unsigned antenna, unsigned subcarrier)
{
    return &d_spectra[(antenna * d_subcarriers.size() + d_places[subcarrier]) * d_cell];
}

void frame_correlator::step(const sample_history& history)
{
    transform(history);
    for (unsigned i = 0; i < d_footprints.size(); ++i) {
        correlate(d_footprints[i]);
        find_profiles(d_footprints[i], &d_powers[i * batch]);
        add_rows(d_footprints[i]);
    }
    d_window += batch;
}

void frame_correlator::transform(const sample_history& history)
{
    std::fill(d_powers.begin(), d_powers.end(), 0);
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
        history.read(antenna, position(), d_samples.size(), d_samples.data());
        erase_unusable(d_samples.data(), d_samples.size());
        for (unsigned window = 0; window < batch; ++window)
            transform_window(antenna, window);
    }
}

void frame_correlator::transform_window(unsigned antenna, unsigned window)
{
    // Padding with zeros gives the half subcarriers.
    std::copy_n(&d_samples[window * d_hop], d_carrier.fft_size, d_fft.input());
    d_fft.execute();
    const unsigned half = d_centred.size() / 2;
    std::copy_n(d_fft.output() + d_fft.size() - half, half, d_centred.begin());
    std::copy_n(d_fft.output(), half, d_centred.begin() + half);

    const cfloat* lowest = &d_centred[half - d_carrier.subcarriers() - d_offsets / 2];
    cfloat* cell = spectrum(antenna, d_subcarriers[0]) + window * d_offsets;
    for (const unsigned subcarrier : d_subcarriers) {
        std::copy_n(lowest + 2 * subcarrier, d_offsets, cell);
        cell += d_cell;
    }
    constexpr unsigned bins_per_prb = 2 * subcarriers_per_prb;
    for (unsigned i = 0; i < d_footprints.size(); ++i) {
        const prb_list& prbs = d_footprints[i].prbs;
        const unsigned first = std::max(0, prbs.front() - surrounding_prbs);
        const unsigned end =
            std::min<unsigned>(d_carrier.n_prb, prbs.back() + 1 + surrounding_prbs);
        const unsigned count = (end - first) * bins_per_prb + d_offsets;
        d_powers[i * batch + window] += energy(lowest + first * bins_per_prb, count) / count;
    }
}

void frame_correlator::correlate(const footprint& footprint)
{
    const unsigned teeth = footprint.comb.size();
    std::fill_n(d_correlations.begin(), footprint.patterns.size() * teeth * d_cell, cfloat{});
    const auto add_pair = [&](unsigned prb, unsigned high, unsigned low) {
        const unsigned first = footprint.prbs[prb] * subcarriers_per_prb;
        std::fill(d_products.begin(), d_products.end(), cfloat{});
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            add_products(spectrum(antenna, first + footprint.comb[high]),
                         spectrum(antenna, first + footprint.comb[low]), d_cell, d_products.data());
        cfloat* correlation = &d_correlations[(high - low) * d_cell];
        for (const auto& pattern : footprint.patterns) {
            const cfloat* values = &pattern[prb * teeth];
            add_scaled(d_products.data(), values[low] * std::conj(values[high]), d_cell,
                       correlation);
            correlation += teeth * d_cell;
        }
    };
    for (unsigned prb = 0; prb < footprint.prbs.size(); ++prb)
        for (unsigned high = 1; high < teeth; ++high)
            for (unsigned low = 0; low < high; ++low)
                add_pair(prb, high, low);
}

/// Scales them so that noise has a standard deviation of 1, however strong it is.
void frame_correlator::find_profiles(const footprint& footprint, const float* powers)
{
    const unsigned teeth = footprint.comb.size();
    const unsigned spacing = footprint.comb[1] - footprint.comb[0];
    const unsigned pairs = footprint.prbs.size() * teeth * (teeth - 1) / 2;
    std::array<float, batch> scales;
    for (unsigned window = 0; window < batch; ++window) {
        const float scale = std::sqrt(2.0F * d_antennas / pairs) / powers[window];
        scales[window] = std::isfinite(scale) ? scale : 0;
    }
    std::array<std::array<float, 2 * subcarriers_per_prb>, delays> weights;
    for (int delay = 0; delay < delays; ++delay)
        for (unsigned lag = 1; lag < teeth; ++lag) {
            const cfloat turn = turn_of(delay * lag * spacing);
            weights[delay][2 * lag - 2] = turn.real();
            weights[delay][2 * lag - 1] = -turn.imag();
        }

    for (unsigned pattern = 0; pattern < footprint.patterns.size(); ++pattern) {
        for (unsigned lag = 1; lag < teeth; ++lag) {
            const cfloat* in = &d_correlations[(pattern * teeth + lag) * d_cell];
            float* out = &d_parts[(2 * lag - 2) * d_cell];
            for (const float scale : scales)
                for (unsigned offset = 0; offset < d_offsets; ++offset, ++in, ++out) {
                    out[0] = scale * in->real();
                    out[d_cell] = scale * in->imag();
                }
        }
        for (int delay = 0; delay < delays; ++delay)
            boosted_sum(d_parts.data(), weights[delay].data(), 2 * (teeth - 1), d_cell,
                        &d_profiles[(pattern * delays + delay) * d_cell]);
    }
}

void frame_correlator::add_rows(const footprint& footprint)
{
    const int frame_steps = d_frame_windows * steps_per_hop;
    const int first_step = d_window % d_frame_windows * steps_per_hop;
    std::array<const float*, 2 * subcarriers_per_prb> profiles;
    for (const footprint::row& row : footprint.rows) {
        const int position = std::lround(1.0 * row.position * steps_per_hop / d_hop);
        for (int delay = first_delay; delay < first_delay + steps_per_hop; ++delay) {
            // A cyclic shift is an advance of two steps.
            unsigned count = 0;
            for (const auto [pattern, shift] : row.variants)
                profiles[count++] =
                    &d_profiles[(pattern * delays + wrap(delay - 2 * int(shift), delays)) * d_cell];
            const unsigned start = wrap(first_step + delay - position, frame_steps);
            add_largest(profiles.data(), count, d_cell,
                        &d_scores[start % steps_per_hop][start / steps_per_hop * d_offsets]);
        }
    }
    d_noise_variance += 1.0 * footprint.rows.size() * batch / d_frame_windows;
}

void frame_correlator::fold_scores()
{
    for (auto& scores : d_scores)
        for (unsigned i = 0; i < d_cell; ++i)
            scores[i] += std::exchange(scores[d_frame_windows * d_offsets + i], 0);
}

std::vector<frame_correlator::peak> frame_correlator::peaks()
{
    fold_scores();
    const int per_step = d_frame_windows * d_offsets;
    std::vector<float> sample(d_scores[0].begin(), d_scores[0].begin() + per_step);
    std::nth_element(sample.begin(), sample.begin() + per_step / 2, sample.end());
    const float median = sample[per_step / 2];
    float best = median;
    for (const auto& scores : d_scores)
        best = std::max(best, *std::max_element(scores.begin(), scores.begin() + per_step));
    if (best - median <= min_deviations * std::sqrt(d_noise_variance))
        return {};

    struct cell {
        float score;
        int step;
        int offset;
    };
    std::vector<cell> cells;
    const int offsets = d_offsets;
    for (int step = 0; step < steps_per_hop; ++step)
        for (int i = 0; i < per_step; ++i)
            if (const float score = d_scores[step][i]; score - median > min_share * (best - median))
                cells.push_back({ score, i / offsets * steps_per_hop + step, i % offsets });
    std::sort(cells.begin(), cells.end(), [](cell a, cell b) { return a.score > b.score; });

    std::vector<cell> taken;
    std::vector<peak> result;
    const std::int64_t frame = d_frame_windows * d_hop;
    for (auto next = cells.begin(); next != cells.end(); ++next) {
        const bool ties = next->score - median > tie_share * (best - median);
        if (taken.size() >= (ties ? max_tied_peaks : max_peaks))
            break;
        if (std::any_of(taken.begin(), taken.end(), [&](cell other) {
                return std::abs(other.step - next->step) <= 1 &&
                       std::abs(other.offset - next->offset) <= 1;
            }))
            continue;
        taken.push_back(*next);
        result.push_back(
            { position() - wrap(position() - next->step * d_hop / steps_per_hop, frame),
              (next->offset - cfo_steps(d_carrier)) * d_carrier.scs_hz() / 2 });
    }
    return result;
}

} // namespace gr::nru::sync
