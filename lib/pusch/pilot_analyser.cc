#include "pusch/pilot_analyser.h"

#include "support/vector_math.h"

namespace gr::nru::pusch {
namespace {

/// The cyclic prefix, as a part of the symbol.
constexpr double prefix = 144.0 / 2048;
constexpr double earliest_delay = -0.75 * prefix;
constexpr double latest_delay = 1.25 * prefix;

/// The noise is taken to be at least this far below the pilots.
constexpr float min_relative_noise = 1e-5;

/// Elements this weak were never received, as in a gap filled with zeros.
constexpr float silence = 1e-12;

curve pilot_positions()
{
    curve weights{};
    for (unsigned i = 0; i < pilots_per_prb; ++i)
        weights[2 * i] = 1;
    return weights;
}

/// The peak of the periodogram that has these autocorrelation lags, in turns per subcarrier.
double strongest_delay(const std::array<cfloat, pilots_per_prb>& lags)
{
    struct point {
        double delay, height = 0, slope = 0, curvature = 0;
    };
    const auto at = [&](double delay) {
        point result{ delay };
        const cfloat step = phasor(2 * delay);
        cfloat turn = step;
        for (unsigned lag = 1; lag < lags.size(); ++lag, turn *= step) {
            const cfloat term = lags[lag] * turn;
            const double rate = 4 * pi * lag;
            result.height += term.real();
            result.slope -= rate * term.imag();
            result.curvature -= rate * rate * term.real();
        }
        return result;
    };
    constexpr double step = (latest_delay - earliest_delay) / (pilot_analyser::delay_steps - 1);
    point best = at(earliest_delay);
    for (unsigned i = 1; i < pilot_analyser::delay_steps; ++i)
        if (const point next = at(earliest_delay + i * step); next.height > best.height)
            best = next;
    for (int refinement = 0; refinement < 2 && best.curvature < 0; ++refinement)
        best = at(best.delay - std::clamp(best.slope / best.curvature, -step / 2, step / 2));
    return best.delay;
}

} // namespace

pilot_analyser::pilot_analyser(const carrier& carrier,
                               const config& config,
                               const received_slot& received)
    : d_scs_hz(carrier.scs_hz()), d_antennas(received.antennas()), d_prbs(received.prbs()),
      d_samples_per_prb(config.dmrs.cdm_groups * pilots_per_prb),
      d_dmrs(carrier, config, used_prbs(carrier, config)),
      d_polynomials(orthonormal_polynomials<frequency_terms>(pilot_positions())),
      d_pilots(index(symbols_per_slot, 0)), d_coefficients(d_pilots.size())
{
}

void pilot_analyser::analyse(const received_slot& received, slot_index slot, symbol_set symbols)
{
    prb_pilots lags{};
    for (const unsigned symbol : members(symbols)) {
        remove_sequence(received, slot, symbol);
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            for (const band& band : received.bands())
                add_correlation(&d_pilots[index(symbol, antenna) + band.first], band.count, lags);
    }
    set_delay(strongest_delay(lags));

    d_scores.fill(0);
    for (const unsigned symbol : members(symbols))
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            for (unsigned band = 0; band < received.bands().size(); ++band)
                d_levels[symbol][antenna][band] =
                    project(received, symbol, antenna, received.bands()[band]);
}

unsigned pilot_analyser::clearest(symbol_set symbols) const
{
    const auto list = members(symbols);
    return *std::max_element(list.begin(), list.end(),
                             [&](unsigned a, unsigned b) { return d_scores[a] < d_scores[b]; });
}

void pilot_analyser::remove_sequence(const received_slot& received,
                                     slot_index slot,
                                     unsigned symbol)
{
    const cfloat* sequence = d_dmrs.pilots(slot, symbol);
    const float gain = 1 / d_dmrs.amplitude();
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna) {
        const cfloat* values = received.symbol(antenna, symbol);
        prb_pilots* pilots = &d_pilots[index(symbol, antenna)];
        for (unsigned prb = 0, i = 0; prb < d_prbs; ++prb)
            for (cfloat& pilot : pilots[prb]) {
                pilot = gain * values[2 * i] * std::conj(sequence[i]);
                ++i;
            }
    }
}

/// Each symbol and band counts by its coherence and not by its power, which may be interference.
void pilot_analyser::add_correlation(const prb_pilots* pilots, unsigned count, prb_pilots& lags)
{
    prb_pilots own{};
    for (const prb_pilots* prb = pilots; prb < pilots + count; ++prb)
        for (unsigned lag = 0; lag < pilots_per_prb; ++lag)
            for (unsigned i = lag; i < pilots_per_prb; ++i)
                own[lag] += (*prb)[i] * std::conj((*prb)[i - lag]);
    if (const float power = own[0].real(); power > silence)
        add_scaled(own.data(), std::abs(own[1] / power) / power, own.size(), lags.data());
}

void pilot_analyser::set_delay(double turns)
{
    d_delay_turns = turns;
    const cfloat step = phasor(-turns);
    cfloat ramp = 1 / d_dmrs.amplitude();
    for (unsigned k = 0; k < subcarriers_per_prb; ++k, ramp *= step)
        for (unsigned term = 0; term < frequency_terms; ++term)
            d_shapes[term][k] = ramp * d_polynomials[term][k];
}

/// Also adds to the symbol's score.
pilot_levels
pilot_analyser::project(const received_slot& received, unsigned symbol, unsigned antenna, band band)
{
    float total = 0, explained = 0, constant = 0;
    for (unsigned prb = band.first; prb < band.end(); ++prb) {
        const prb_pilots& pilots = d_pilots[index(symbol, antenna) + prb];
        prb_coefficients& coefficients = d_coefficients[index(symbol, antenna) + prb];
        for (unsigned term = 0; term < frequency_terms; ++term) {
            cfloat sum = 0;
            for (unsigned i = 0; i < pilots_per_prb; ++i)
                sum += pilots[i] * std::conj(d_shapes[term][2 * i]);
            coefficients[term] = sum * d_dmrs.amplitude();
            explained += std::norm(coefficients[term]);
        }
        const cfloat* samples = d_samples_per_prb == pilots_per_prb
                                    ? pilots.data()
                                    : received.symbol(antenna, symbol) + prb * subcarriers_per_prb;
        const float own_total = energy(samples, d_samples_per_prb);
        const float own_constant = std::norm(coefficients[0]);
        total += own_total;
        constant += own_constant;
        // Of noise alone, the constant term's share has the distribution Beta(1, samples - 1).
        const float rest = std::max(1 - own_constant / (own_total + silence), min_relative_noise);
        d_scores[symbol] -= (d_samples_per_prb - 1) * std::log(rest);
    }
    const float mean_power = total / (band.count * d_samples_per_prb);
    if (mean_power < silence)
        return {};
    const float noise = (total - explained) / (band.count * noise_samples_per_prb());
    return { std::max(noise, min_relative_noise * mean_power), constant / band.count };
}

} // namespace gr::nru::pusch
