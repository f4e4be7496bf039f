#pragma once

#include "carrier/carrier.h"

namespace gr::nru::radio {

/// The samples `first` up to, but not including, `end`. Sample 0 opens a slot.
struct sample_span {
    std::int64_t first = 0;
    std::int64_t end = 0;
};

/// The slot that a burst begins in, counted from sample 0. The extension of a prefix belongs to the
/// slot that it leads into.
std::int64_t opening_slot(const carrier& carrier, std::int64_t first_sample);

/// Finds the bursts in a stream whose silence is exact zeros. The result does not depend on how
/// the stream is cut.
///
/// Signals that touch form one burst, up to the end of its `max_slots`-th slot. The next burst then
/// starts half a microsecond late, since a radio needs a moment between two: the first symbol of a
/// slot has that much more prefix than the others (TS 38.211 5.3.1).
class burst_cutter
{
public:
    burst_cutter(const carrier& carrier, unsigned max_slots);

    /// Takes samples until a burst is complete, and returns how many. Takes none while one is.
    std::size_t feed(const cfloat* samples, std::size_t count);

    /// The next sample will be `position`. A jump completes the burst at hand.
    void move_to(std::int64_t position);

    /// Completes the burst at hand, if any.
    void close();

    bool is_complete() const { return d_is_complete; }

    /// Of the complete burst.
    const aligned_vector<cfloat>& samples() const { return d_samples; }
    sample_span span() const
    {
        return { d_first, d_first + static_cast<std::int64_t>(d_samples.size()) };
    }
    void release();

    /// All before this sample is silence, or has been released.
    std::int64_t frontier() const { return d_samples.empty() ? d_position : d_first; }

private:
    std::size_t skip_silence(const cfloat* samples, std::size_t count);
    std::size_t extend(const cfloat* samples, std::size_t count);

    carrier d_carrier;
    unsigned d_max_slots;
    /// So many zeros end a burst; fewer may be part of a symbol.
    std::size_t d_silence;

    aligned_vector<cfloat> d_samples;
    std::int64_t d_position = 0;
    std::int64_t d_first = 0;
    std::int64_t d_limit = 0;
    std::int64_t d_earliest = 0;
    std::size_t d_trailing_zeros = 0;
    bool d_is_complete = false;
};

} // namespace gr::nru::radio
