#include "carrier/waveform_meter.h"

#include <algorithm>

namespace gr::nru {
namespace {

constexpr unsigned oversampling = 6;

unsigned transform_size(const allocation& where)
{
    const prb_list& prbs = where.hops[0].prbs;
    unsigned size = 512;
    while (size < oversampling * (prbs.back() - prbs.front() + 1) * subcarriers_per_prb)
        size *= 2;
    return size;
}

/// The share of the power below each PRB edge, from the carrier's first to its last.
std::vector<double> cumulative_power(const carrier& carrier, const allocation& where)
{
    std::vector<double> below(carrier.n_prb + 1);
    for (const hop& hop : where.hops)
        for (const unsigned prb : hop.prbs)
            below[prb + 1] += 1.0 * hop.symbols * subcarriers_per_prb / where.resource_elements();
    for (unsigned edge = 1; edge < below.size(); ++edge)
        below[edge] += below[edge - 1];
    return below;
}

double prb_hz(const carrier& carrier) { return subcarriers_per_prb * carrier.scs_hz(); }

} // namespace

envelope_meter::envelope_meter(const allocation& where)
    : d_inverse(transform_size(where), fft::direction::inverse)
{
}

void envelope_meter::add(const burst& burst)
{
    const cfloat* values = burst.values.data();
    double power = 0;
    double samples = 0;
    float peak = 0;
    for (const hop& hop : burst.where.hops) {
        std::fill_n(d_inverse.input(), d_inverse.size(), cfloat{});
        for (unsigned symbol = 0; symbol < hop.symbols; ++symbol) {
            for (const unsigned prb : hop.prbs) {
                std::copy_n(values, subcarriers_per_prb,
                            d_inverse.input() + (prb - hop.prbs.front()) * subcarriers_per_prb);
                values += subcarriers_per_prb;
            }
            d_inverse.execute();
            for (unsigned i = 0; i < d_inverse.size(); ++i) {
                const float sample = std::norm(d_inverse.output()[i]);
                peak = std::max(peak, sample);
                power += sample;
                d_cubed_power += sample * sample * sample;
            }
            samples += d_inverse.size();
        }
    }
    d_worst_ratio = std::max(d_worst_ratio, peak * samples / power);
    d_power += power;
    d_samples += samples;
}

double envelope_meter::cubic_metric_db() const
{
    return (to_db(d_cubed_power / d_samples / std::pow(d_power / d_samples, 3)) - 1.52) / 1.56;
}

double occupied_bandwidth_hz(const carrier& carrier, const allocation& where)
{
    const auto below = cumulative_power(carrier, where);
    const auto position_of = [&](double share) {
        const auto above = std::lower_bound(below.begin(), below.end(), share);
        return above - below.begin() - (*above - share) / (*above - above[-1]);
    };
    return (position_of(0.995) - position_of(0.005)) * prb_hz(carrier);
}

double spreading_gain_db(const carrier& carrier, const allocation& where)
{
    const auto below = cumulative_power(carrier, where);
    const auto share_below = [&](double position) {
        position = std::clamp<double>(position, 0, carrier.n_prb);
        const unsigned prb = std::min<unsigned>(position, carrier.n_prb - 1);
        return below[prb] + (position - prb) * (below[prb + 1] - below[prb]);
    };
    // The fullest window has one of its ends on a PRB edge.
    const double window = 1e6 / prb_hz(carrier);
    double fullest = 0;
    for (unsigned edge = 0; edge < below.size(); ++edge)
        fullest = std::max({ fullest, share_below(edge + window) - below[edge],
                             below[edge] - share_below(edge - window) });
    return -to_db(fullest);
}

} // namespace gr::nru
