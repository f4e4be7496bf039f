#include "pusch/frequency_offset.h"

namespace gr::nru::pusch {
namespace {

using cdouble = std::complex<double>;

/// A sum shows a phase once it stands this many standard deviations out of the noise.
constexpr double pilot_significance = 3.5;
constexpr double data_significance = 4;

/// What the data search covers, in turns per symbol: 840 Hz at 15 kHz.
constexpr double max_data_offset = 0.06;
constexpr double data_offset_step = 0.002;

offset_estimate offset_between(const received_slot& received,
                               const pilot_analyser& pilots,
                               unsigned earlier,
                               unsigned later)
{
    cdouble sum = 0;
    double variance = 0;
    for (unsigned antenna = 0; antenna < received.antennas(); ++antenna)
        for (unsigned band = 0; band < received.bands().size(); ++band) {
            const prb_range prbs = received.bands()[band];
            cfloat product = 0;
            for (unsigned prb = prbs.first; prb < prbs.end(); ++prb)
                product += pilots.coefficients(later, antenna)[prb][0] *
                           std::conj(pilots.coefficients(earlier, antenna)[prb][0]);
            const pilot_levels& a = pilots.levels(earlier)[antenna][band];
            const pilot_levels& b = pilots.levels(later)[antenna][band];
            // Weighed by the noisier symbol, a band that interference hit adds little.
            const double weight = 1 / std::max(a.noise, b.noise);
            const double noises = 1.0 * a.noise * b.noise;
            const double spread =
                std::max(noises, 1.0 * a.power * b.noise + b.power * a.noise - noises);
            sum += weight * cdouble(product);
            variance += weight * weight * prbs.count * spread / 2;
        }
    const double phase_precision =
        std::max(0.0, std::norm(sum) / variance - pilot_significance * pilot_significance);
    const double rate = 2 * pi * (later - earlier);
    return { std::arg(sum) / rate, phase_precision * rate * rate };
}

struct fourth_powers {
    /// Negated, so that they are positive without an offset.
    std::array<cdouble, symbols_per_slot> sums{};
    double variance = 0;
};

fourth_powers fourth_powers_of(estimates data, const time_layout& layout, unsigned prbs)
{
    fourth_powers result;
    unsigned i = prbs * layout.data_elements_before(layout.first_sent);
    for (unsigned symbol = layout.first_sent; symbol < layout.end; ++symbol)
        for (const unsigned end = i + prbs * layout.data_elements_per_prb(symbol); i < end; ++i) {
            const double shrink = data.precision[i] / (1 + data.precision[i]);
            const cdouble value(shrink * data.real[i], shrink * data.imag[i]);
            const cdouble fourth = (value * value) * (value * value);
            result.sums[symbol] -= fourth;
            result.variance += std::norm(fourth) / 2;
        }
    return result;
}

} // namespace

offset_estimate
offset_from_pilots(const received_slot& received, const pilot_analyser& pilots, symbol_set symbols)
{
    offset_estimate result;
    const auto list = members(symbols);
    for (unsigned i = 1; i < list.size(); ++i)
        result.merge(offset_between(received, pilots, list[i - 1], list[i]));
    return result;
}

offset_estimate
offset_from_data(estimates data, const time_layout& layout, unsigned prbs, unsigned dmrs_symbol)
{
    const fourth_powers powers = fourth_powers_of(data, layout, prbs);
    struct point {
        double turns, height = 0, slope = 0, curvature = 0;
    };
    point best{ 0 };
    const int steps = std::lround(max_data_offset / data_offset_step);
    for (int step = -steps; step <= steps; ++step) {
        point next{ step * data_offset_step };
        const cdouble back(phasor(-4 * next.turns));
        cdouble turn(phasor(4 * next.turns * dmrs_symbol));
        for (unsigned symbol = 0; symbol < layout.end; ++symbol, turn *= back) {
            const cdouble term = powers.sums[symbol] * turn;
            const double rate = 8 * pi * (1.0 * symbol - dmrs_symbol);
            next.height += term.real();
            next.slope += rate * term.imag();
            next.curvature -= rate * rate * term.real();
        }
        if (next.height > best.height)
            best = next;
    }
    if (best.height <= data_significance * std::sqrt(powers.variance) || best.curvature >= 0)
        return {};
    const double rest =
        std::clamp(-best.slope / best.curvature, -data_offset_step, data_offset_step);
    return { best.turns + rest, -best.curvature * best.height / powers.variance };
}

} // namespace gr::nru::pusch
