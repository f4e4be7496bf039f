#include "sim/crossing.h"

#include <cmath>

namespace gr::nru::sim {
namespace {

constexpr double coarse_step_db = 2;
constexpr unsigned coarse_steps = 15;
constexpr std::uint64_t coarse_saving = 10;

/// Narrow enough for the curve to be straight, and wide enough for its slope to show.
constexpr double fine_step_db = 1.5;
constexpr unsigned fine_steps = 4;

struct curve_point {
    double snr_db;
    double log_rate;
    double variance;
};

curve_point measure(const error_curve& curve, double snr_db, std::uint64_t trials)
{
    const rate_sample sample = curve(snr_db, trials);
    // A point without errors counts as half of one, which has a logarithm.
    const double count = std::max<std::uint64_t>(sample.trials, 1);
    const double rate = std::max(sample.rate, 0.5 / count);
    return { snr_db, std::log(rate), (1 - rate) / (rate * count) };
}

crossing interpolate(const curve_point& a, const curve_point& b, double log_limit)
{
    const double share = (log_limit - a.log_rate) / (b.log_rate - a.log_rate);
    const double db_per_log = (b.snr_db - a.snr_db) / (b.log_rate - a.log_rate);
    const double variance = std::pow(1 - share, 2) * a.variance + std::pow(share, 2) * b.variance;
    return { a.snr_db + share * (b.snr_db - a.snr_db), std::abs(db_per_log) * std::sqrt(variance) };
}

/// Steps towards the limit until two neighbours enclose it.
std::optional<crossing> walk(const error_curve& curve,
                             double limit,
                             double start_db,
                             double step_db,
                             unsigned steps,
                             std::uint64_t trials)
{
    const double log_limit = std::log(limit);
    curve_point last = measure(curve, start_db, trials);
    const bool is_above = last.log_rate > log_limit;
    for (; steps > 0; --steps) {
        const curve_point next =
            measure(curve, last.snr_db + (is_above ? step_db : -step_db), trials);
        if ((next.log_rate > log_limit) != is_above)
            return interpolate(last, next, log_limit);
        last = next;
    }
    return std::nullopt;
}

} // namespace

std::optional<crossing>
find_crossing(const error_curve& curve, double limit, double start_db, std::uint64_t trials)
{
    const auto rough =
        walk(curve, limit, start_db, coarse_step_db, coarse_steps, trials / coarse_saving);
    if (!rough)
        return std::nullopt;
    const double below = std::round(10 * (rough->snr_db - fine_step_db / 2)) / 10;
    return walk(curve, limit, below, fine_step_db, fine_steps, trials);
}

} // namespace gr::nru::sim
