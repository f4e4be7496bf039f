#pragma once

#include "access/band_meter.h"
#include "access/tick_judge.h"

namespace gr::nru::access {

/// Samples in; the power and the state of every RB set out, for each microsecond.
///
/// The first sample opens tick 0. A tick comes out about 7 us of samples after its end, and the
/// output does not depend on how the input is cut. Each call appends to `out`, in order.
class energy_detector
{
public:
    /// Throws bad_input if the rate is less than the carrier's occupied width.
    energy_detector(const carrier& carrier, double sample_rate, const config& config);

    void process(const cfloat* samples, std::size_t count, std::vector<sensed_tick>& out);

    /// Passes over lost samples in constant time. The ticks that they touch are left out: an index
    /// that never comes out was not sensed.
    void skip(std::uint64_t count, std::vector<sensed_tick>& out);

    /// At the end of the input: appends every whole tick that is still held.
    void flush(std::vector<sensed_tick>& out);

    /// Per 20 MHz. It holds from the next tick that comes out.
    void set_threshold_dbm(double threshold_dbm);

private:
    std::int64_t end_sample() const { return d_first_sample + d_held; }
    std::int64_t window_start(tick_index tick) const;
    void measure(bool at_end);

    double d_samples_per_tick;
    double d_relative_width;
    band_meter d_meter;
    tick_judge d_judge;

    /// The latest `d_held` samples since the last gap, from `d_first_sample` on.
    std::vector<cfloat> d_samples;
    std::size_t d_held = 0;
    std::int64_t d_first_sample = 0;
    tick_index d_next_tick = 0;
    std::vector<const cfloat*> d_windows;
};

} // namespace gr::nru::access
