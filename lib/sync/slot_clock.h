#pragma once

#include "sync/output.h"

namespace gr::nru::sync {

/// What acquisition covers.
constexpr double max_cfo_hz = 30e3;
constexpr double max_clock_ppm = 25;

/// A measured error, with the variance of the measurement.
struct measured_error {
    double value;
    double variance;
};

/// A Kalman filter of the slots' timing, the clock offset and the carrier offset. It runs
/// backwards as well as forwards. Whole samples are counted in integers, so it never loses
/// precision.
///
/// Slot numbers are signed here, because the input may begin before slot 0.
class slot_clock
{
public:
    slot_clock(const carrier& carrier, const lock& state);

    /// A first guess, with the standard deviations of its errors and no idea of the clock offset.
    static slot_clock guess(const carrier& carrier,
                            std::int64_t slot,
                            std::int64_t start,
                            double start_deviation,
                            double cfo_hz,
                            double cfo_deviation);

    /// The prediction for a slot, with `fraction` within half a sample.
    lock at(std::int64_t slot) const;

    /// The slot that holds an input index.
    std::int64_t slot_at(std::int64_t sample) const;

    /// Samples by which a slot starts later than by another clock.
    double lag_behind(const slot_clock& other, std::int64_t slot) const;

    /// In samples.
    double timing_deviation(std::int64_t slot) const
    {
        return std::sqrt(at(slot).covariance[0][0]);
    }

    /// Of the offset of a signal at that baseband frequency, which the clock offset moves too.
    double frequency_deviation(std::int64_t slot, double baseband_hz) const;

    /// The slot is later than predicted by that many samples.
    void correct_timing(std::int64_t slot, measured_error late);

    /// A signal at that baseband frequency lies higher than predicted by that many Hz.
    void correct_frequency(std::int64_t slot, double baseband_hz, measured_error high);

    /// Learns the clock offset from the time since an earlier lock, if the two agree.
    void tie_to(const slot_clock& earlier);

    /// Gives up enough certainty to go over the same samples again.
    void loosen();

    void renumber(std::int64_t added_slots) { d_state.slot += added_slots; }

private:
    using vector3 = std::array<double, 3>;

    static double variance_along(const lock& state, const vector3& direction);
    void correct(const vector3& direction, measured_error error);
    std::int64_t slots_to(std::int64_t slot) const
    {
        return slot - static_cast<std::int64_t>(d_state.slot);
    }

    std::int64_t d_length;
    double d_slot_seconds;
    lock d_state;
};

} // namespace gr::nru::sync
