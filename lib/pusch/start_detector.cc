#include "pusch/start_detector.h"

#include <boost/math/special_functions/gamma.hpp>

namespace gr::nru::pusch {
namespace {

/// Tests one symbol for pilots as strong as those of the clearest symbol. Under a strong burst
/// it says little either way.
float pilot_evidence(const received_slot& received,
                     const per_branch<pilot_levels>& tested,
                     const per_branch<pilot_levels>& clearest)
{
    float sum = 0;
    for (unsigned antenna = 0; antenna < received.antennas(); ++antenna)
        for (unsigned band = 0; band < received.bands().size(); ++band) {
            const pilot_levels& own = tested[antenna][band];
            const pilot_levels& reference = clearest[antenna][band];
            const float snr = std::max(0.0F, reference.power - reference.noise) / own.noise;
            sum += received.bands()[band].count *
                   (own.power / own.noise * snr / (1 + snr) - std::log1p(snr));
        }
    return sum;
}

} // namespace

start_detector::start_detector(const geometry& geometry, unsigned antennas, double false_alarm)
    : d_layouts(geometry.layouts)
{
    for (const time_layout& layout : d_layouts)
        d_candidate_symbols |= layout.sent_dmrs_symbols();
    // A union bound. The delay is refined between its steps, which counts as twice as many.
    const double per_trial = false_alarm / (d_layouts.size() * 2 * pilot_analyser::delay_steps);
    for (unsigned symbols = 1; symbols <= d_thresholds.size(); ++symbols)
        d_thresholds[symbols - 1] =
            boost::math::gamma_q_inv(1.0 * symbols * antennas * geometry.prbs.size(), per_trial);
}

template <typename Evidence>
unsigned start_detector::likeliest_start(Evidence evidence) const
{
    unsigned best = 0;
    double best_sum = 0;
    for (unsigned i = 0; i < d_layouts.size(); ++i) {
        const time_layout& layout = d_layouts[i];
        double sum = 0;
        for (unsigned symbol = layout.first_sent; symbol < layout.end; ++symbol)
            sum += layout.dmrs_symbols[symbol] ? d_pilot_evidence[symbol] : evidence(symbol);
        if (i == 0 || sum > best_sum) {
            best = i;
            best_sum = sum;
        }
    }
    return best;
}

unsigned start_detector::start_by_pilots(const received_slot& received,
                                         const pilot_analyser& pilots)
{
    if (d_layouts.size() == 1)
        return 0;
    const auto& clearest = pilots.levels(pilots.clearest(d_candidate_symbols));
    for (const unsigned symbol : members(d_candidate_symbols))
        d_pilot_evidence[symbol] = pilot_evidence(received, pilots.levels(symbol), clearest);
    return likeliest_start([](unsigned) { return 0.0F; });
}

unsigned start_detector::start_by_pilots_and_data(const equaliser& equaliser) const
{
    return likeliest_start([&](unsigned symbol) { return equaliser.presence(symbol); });
}

bool start_detector::is_present(const pilot_analyser& pilots, symbol_set symbols) const
{
    float sum = 0;
    for (const unsigned symbol : members(symbols))
        sum += pilots.score(symbol);
    return sum > d_thresholds.at(symbols.count() - 1);
}

} // namespace gr::nru::pusch
