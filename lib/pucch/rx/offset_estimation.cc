#include "pucch/rx/offset_estimation.h"

namespace gr::nru::pucch {
namespace {

constexpr float turn = 2 * pi;

/// A phase that runs through x radians at the r.m.s. distance gives a slope of about j tan(x)
/// times the level. This is the sum of those imaginary parts, weighted by the levels' power.
float quadrature(const channel_fit& fit, const prb_values& slopes)
{
    float sum = 0;
    for (unsigned i = 0; i < fit.values(); ++i)
        sum += fit.level[i].real() * slopes[i].imag() - fit.level[i].imag() * slopes[i].real();
    return sum;
}

/// Nearly always small, where the series is much quicker.
float arctangent(float x) { return std::abs(x) < 0.1F ? x - x * x * x / 3 : std::atan(x); }

} // namespace

offset_estimate
estimate_offsets(const carrier& carrier, const channel_fit& fit, offsets assumed, float noise)
{
    offset_estimate result{ assumed };
    const float per_square_radian = 2 * fit.level_energy / noise;

    const float radians_per_second = turn * fit.across_radius * carrier.scs_hz();
    result.value.seconds -=
        arctangent(quadrature(fit, fit.across) / fit.level_energy) / radians_per_second;
    result.timing_weight = per_square_radian * radians_per_second * radians_per_second;

    const float radius = (fit.along_radius[0] + fit.along_radius[fit.hops - 1]) / 2;
    if (radius > 0) {
        const float radians_per_hz = turn * radius * carrier.slot_seconds() / symbols_per_slot;
        result.value.hz +=
            arctangent(quadrature(fit, fit.along) / fit.level_energy) / radians_per_hz;
        result.frequency_weight = per_square_radian * radians_per_hz * radians_per_hz;
    }
    return result;
}

std::optional<float>
refine_timing(const carrier& carrier, const channel_fit& fit, const prb_list& prbs, float rough)
{
    // Two interlaces are evenly spaced only from each PRB to the next but one.
    const unsigned step = fit.prbs > 16 ? 2 : 1;
    if (fit.prbs < 4)
        return std::nullopt;
    cfloat sum = 0;
    for (unsigned first = 0; first < fit.values(); first += fit.prbs)
        for (unsigned i = first + step; i < first + fit.prbs; ++i)
            sum += fit.level[i] * std::conj(fit.level[i - step]);
    sum /= fit.level_energy;
    if (std::norm(sum) < 0.25F)
        return std::nullopt;
    const float period = 1 / ((prbs[step] - prbs[0]) * subcarriers_per_prb * carrier.scs_hz());
    const float fine = -std::arg(sum) / turn * period;
    return fine + period * std::round((rough - fine) / period);
}

} // namespace gr::nru::pucch
