#include "pusch/channel_estimator.h"

#include "support/vector_math.h"

#include <limits>

namespace gr::nru::pusch {
namespace {

/// Far above any received power, so that a gap filled with zeros does not pass for a fade.
constexpr float noise_of_missing_symbol = 1e6;

} // namespace

channel_estimator::channel_estimator(const received_slot& received)
    : d_subcarriers(received.subcarriers()), d_expansion(received.prbs()),
      d_channel(index(received.antennas(), 0, {}) + kernel_padding)
{
}

void channel_estimator::estimate(const received_slot& received,
                                 const pilot_analyser& pilots,
                                 symbol_set symbols,
                                 double offset)
{
    d_time_terms = std::min<unsigned>(symbols.count(), max_time_terms);
    for (const unsigned symbol : members(symbols))
        d_turns[symbol] = phasor(-offset * symbol);

    d_snr = 0;
    for (unsigned antenna = 0; antenna < received.antennas(); ++antenna)
        for (unsigned number = 0; number < received.bands().size(); ++number) {
            const band band = received.bands()[number];
            weigh_symbols(pilots, symbols, antenna, number, band.count);
            band_model& model = d_models[antenna][number];
            model.polynomials =
                orthonormal_polynomials<max_time_terms>(model.precisions, d_time_terms);
            for (unsigned term = 0; term < d_time_terms; ++term) {
                expand(pilots, model, antenna, band, term);
                model.errors[term] =
                    filter(pilots, band.count, term == 0, &d_channel[index(antenna, term, band)]);
            }
            // The estimate and its error together have the channel's power.
            const unsigned count = band.count * subcarriers_per_prb;
            const float power =
                energy(&d_channel[index(antenna, 0, band)], count) + count * model.errors[0];
            d_snr += power * model.polynomials[0][0] * model.polynomials[0][0] / model.noise;
        }
    d_snr /= received.antennas() * d_subcarriers;
}

branch channel_estimator::branch_of(const received_slot& received,
                                    unsigned antenna,
                                    unsigned band,
                                    unsigned symbol) const
{
    const band_model& model = d_models[antenna][band];
    const prb_range prbs = received.bands()[band];
    branch result{ received.symbol(antenna, symbol) + prbs.first * subcarriers_per_prb, {}, {}, 0 };
    float noise = model.noise;
    for (unsigned term = 0; term < d_time_terms; ++term) {
        const float weight = model.polynomials[term][symbol];
        result.terms[term] = &d_channel[index(antenna, term, prbs)];
        result.weights[term] = weight;
        noise += weight * weight * model.errors[term];
    }
    result.precision = 1 / noise;
    return result;
}

/// The symbols that are about as quiet as the quietest share one noise estimate.
void channel_estimator::weigh_symbols(const pilot_analyser& pilots,
                                      symbol_set symbols,
                                      unsigned antenna,
                                      unsigned band,
                                      unsigned prbs)
{
    curve noises{};
    noises.fill(std::numeric_limits<float>::infinity());
    for (const unsigned symbol : members(symbols)) {
        const pilot_levels& levels = pilots.levels(symbol)[antenna][band];
        noises[symbol] = levels.power > 0 ? levels.noise : noise_of_missing_symbol;
    }
    const float deviation = std::sqrt(2.0F / (prbs * pilots.noise_samples_per_prb()));
    const float quiet =
        *std::min_element(noises.begin(), noises.end()) * std::exp(3.5F * deviation);
    float sum = 0;
    unsigned count = 0;
    for (const float noise : noises)
        if (noise <= quiet) {
            sum += noise;
            ++count;
        }
    band_model& model = d_models[antenna][band];
    model.noise = sum / count;
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        model.precisions[symbol] = 1 / (noises[symbol] <= quiet ? model.noise : noises[symbol]);
}

void channel_estimator::expand(const pilot_analyser& pilots,
                               const band_model& model,
                               unsigned antenna,
                               band band,
                               unsigned term)
{
    std::fill_n(d_expansion.begin(), band.count, prb_coefficients{});
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol) {
        if (model.precisions[symbol] == 0)
            continue;
        const cfloat weight =
            model.precisions[symbol] * model.polynomials[term][symbol] * d_turns[symbol];
        const prb_coefficients* coefficients = pilots.coefficients(symbol, antenna) + band.first;
        for (unsigned prb = 0; prb < band.count; ++prb)
            for (unsigned i = 0; i < frequency_terms; ++i)
                d_expansion[prb][i] += weight * coefficients[prb][i];
    }
}

/// Turns the expansion into values on the subcarriers, and returns the power of their error.
float channel_estimator::filter(const pilot_analyser& pilots,
                                unsigned prbs,
                                bool steady,
                                cfloat* channel) const
{
    std::fill_n(channel, prbs * subcarriers_per_prb, 0);
    float error = 0;
    for (unsigned term = 0; term < frequency_terms; ++term) {
        float power = 0;
        for (unsigned prb = 0; prb < prbs; ++prb)
            power += std::norm(d_expansion[prb][term]) / prbs;
        // All terms but the first often hold nothing, and must stand clear of the noise: under a
        // burst on one DM-RS symbol, a false slope over time would carry the burst to all others.
        const float margin = steady && term == 0 ? 0 : 4 / std::sqrt(static_cast<float>(prbs));
        if (power <= 1 + margin)
            continue;
        const float gain = 1 - 1 / power;
        const auto& shape = pilots.shape(term);
        for (unsigned prb = 0; prb < prbs; ++prb)
            add_scaled(shape.data(), gain * d_expansion[prb][term], shape.size(),
                       channel + prb * subcarriers_per_prb);
        error += gain * energy(shape.data(), shape.size()) / shape.size();
    }
    return error;
}

} // namespace gr::nru::pusch
