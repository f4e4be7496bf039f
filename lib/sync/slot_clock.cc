#include "sync/slot_clock.h"

namespace gr::nru::sync {
namespace {

enum { timing, clock, frequency };

/// How far two free-running crystals wander apart in a second, as variances.
constexpr double clock_wander = 0.03 * 0.03;
constexpr double frequency_wander = 150.0 * 150.0;

constexpr double unknown_clock_variance = max_clock_ppm * max_clock_ppm / 2;

std::array<double, 3> frequency_direction(double baseband_hz)
{
    return { 0, -1e-6 * baseband_hz, 1 };
}

} // namespace

slot_clock::slot_clock(const carrier& carrier, const lock& state)
    : d_length(carrier.samples_per_slot()), d_slot_seconds(carrier.slot_seconds()), d_state(state)
{
}

slot_clock slot_clock::guess(const carrier& carrier,
                             std::int64_t slot,
                             std::int64_t start,
                             double start_deviation,
                             double cfo_hz,
                             double cfo_deviation)
{
    lock state{ static_cast<slot_index>(slot), start, 0, cfo_hz };
    state.covariance[timing][timing] = start_deviation * start_deviation;
    state.covariance[clock][clock] = unknown_clock_variance;
    state.covariance[frequency][frequency] = cfo_deviation * cfo_deviation;
    return { carrier, state };
}

lock slot_clock::at(std::int64_t slot) const
{
    const std::int64_t nominal = slots_to(slot) * d_length;
    const double per_ppm = 1e-6 * nominal;
    const double late = d_state.fraction + per_ppm * d_state.clock_ppm;

    lock state = d_state;
    state.slot = slot;
    state.sample += nominal + std::llround(late);
    state.fraction = late - std::round(late);

    auto& covariance = state.covariance;
    for (unsigned i = 0; i < 3; ++i)
        covariance[timing][i] += per_ppm * covariance[clock][i];
    for (unsigned i = 0; i < 3; ++i)
        covariance[i][timing] += per_ppm * covariance[i][clock];

    const double seconds = std::abs(slots_to(slot)) * d_slot_seconds;
    const double wander = clock_wander * seconds;
    covariance[timing][timing] += wander * per_ppm * per_ppm / 3;
    covariance[clock][timing] = covariance[timing][clock] += wander * per_ppm / 2;
    covariance[clock][clock] += wander;
    covariance[frequency][frequency] += frequency_wander * seconds;
    return state;
}

std::int64_t slot_clock::slot_at(std::int64_t sample) const
{
    const double slots =
        (sample - d_state.sample - d_state.fraction) / (d_length * (1 + 1e-6 * d_state.clock_ppm));
    return static_cast<std::int64_t>(d_state.slot) + static_cast<std::int64_t>(std::floor(slots));
}

double slot_clock::lag_behind(const slot_clock& other, std::int64_t slot) const
{
    const lock own = at(slot);
    const lock theirs = other.at(slot);
    return (own.sample - theirs.sample) + (own.fraction - theirs.fraction);
}

double slot_clock::variance_along(const lock& state, const vector3& direction)
{
    double variance = 0;
    for (unsigned i = 0; i < 3; ++i)
        for (unsigned j = 0; j < 3; ++j)
            variance += direction[i] * state.covariance[i][j] * direction[j];
    return variance;
}

double slot_clock::frequency_deviation(std::int64_t slot, double baseband_hz) const
{
    return std::sqrt(variance_along(at(slot), frequency_direction(baseband_hz)));
}

void slot_clock::correct_timing(std::int64_t slot, measured_error late)
{
    d_state = at(slot);
    correct({ 1, 0, 0 }, late);
}

void slot_clock::correct_frequency(std::int64_t slot, double baseband_hz, measured_error high)
{
    d_state = at(slot);
    correct(frequency_direction(baseband_hz), high);
}

void slot_clock::correct(const vector3& direction, measured_error error)
{
    const double variance = variance_along(d_state, direction) + error.variance;
    vector3 reach{};
    for (unsigned i = 0; i < 3; ++i)
        for (unsigned j = 0; j < 3; ++j)
            reach[i] += d_state.covariance[i][j] * direction[j];

    d_state.fraction += reach[timing] * error.value / variance;
    d_state.clock_ppm += reach[clock] * error.value / variance;
    d_state.cfo_hz += reach[frequency] * error.value / variance;
    for (unsigned i = 0; i < 3; ++i)
        for (unsigned j = 0; j < 3; ++j)
            d_state.covariance[i][j] -= reach[i] * reach[j] / variance;
}

void slot_clock::tie_to(const slot_clock& earlier)
{
    const std::int64_t slot = earlier.d_state.slot;
    const double late = earlier.lag_behind(*this, slot);
    const double variance =
        at(slot).covariance[timing][timing] + earlier.d_state.covariance[timing][timing];
    const vector3 direction{ 1, 1e-6 * slots_to(slot) * d_length, 0 };
    if (late * late < 9 * variance)
        correct(direction, { late, variance - variance_along(d_state, direction) });
}

void slot_clock::loosen()
{
    for (unsigned i = 0; i < 3; ++i)
        for (unsigned j = 0; j < 3; ++j)
            d_state.covariance[i][j] *= i == j ? 4 : 0;
    double& variance = d_state.covariance[clock][clock];
    variance = std::min(variance, unknown_clock_variance);
}

} // namespace gr::nru::sync
