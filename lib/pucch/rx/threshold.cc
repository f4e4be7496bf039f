#include "pucch/rx/threshold.h"

#include "support/types.h"

#include <algorithm>

namespace gr::nru::pucch {
namespace {

struct tail {
    double threshold;
    double probability;
};

/// The statistic exceeds t when Q = sum(w X) - t mean(Y) is positive, for unit exponentials X and
/// Y. Q has the cumulant function K(s) = -B sum(ln(1 - w s)) - n ln(1 + t s / n). Its saddle point
/// K'(s) = 0 gives t for any s in closed form, and Lugannani and Rice's formula the probability.
tail tail_at_saddle_point(const std::vector<float>& weights,
                          double branches,
                          double freedom,
                          double s)
{
    double product = 1, mean = 0, variance = 0;
    for (const double weight : weights) {
        const double tilted = weight / (1 - weight * s);
        product *= 1 - weight * s;
        mean += branches * tilted;
        variance += branches * tilted * tilted;
    }
    const double slack = 1 - mean * s / freedom;
    if (slack <= 0)
        return { HUGE_VAL, 0 };
    const double r = std::sqrt(2 * (branches * std::log(product) - freedom * std::log(slack)));
    const double u = s * std::sqrt(variance + mean * mean / freedom);
    return { mean / slack, std::erfc(r * M_SQRT1_2) / 2 +
                               std::exp(-r * r / 2) / std::sqrt(2 * pi) * (1 / u - 1 / r) };
}

} // namespace

double detection_threshold(const std::vector<float>& weights,
                           unsigned branches,
                           unsigned freedom,
                           double probability)
{
    double low = 0;
    double high = 1 / *std::max_element(weights.begin(), weights.end());
    for (tail at{};;) {
        const double s = (low + high) / 2;
        at = tail_at_saddle_point(weights, branches, freedom, s);
        if (std::abs(at.probability / probability - 1) < 0.005 || s == low || s == high)
            return at.threshold;
        (at.probability > probability ? low : high) = s;
    }
}

} // namespace gr::nru::pucch
