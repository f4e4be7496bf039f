#pragma once

#include "iq/chunk.h"

#include <gnuradio/block.h>

namespace gr::nru {

/// Numbers the samples of a block's inputs by counting, re-anchored at each `rx_time` tag. Time
/// that steps back is ignored, so the numbers only rise.
class sample_clock
{
public:
    /// Sample 0 is the instant `start_time`; without one, the first sample.
    sample_clock(double rate, std::optional<double> start_time);

    /// The next samples of the inputs, up to the next tag. Samples before `start_time` come as a
    /// chunk without antennas.
    iq::chunk
    next(gr::block& block, const gr_vector_const_void_star& inputs, std::size_t available);

    /// Consumes that many of the chunk.
    void consume(gr::block& block, std::size_t count);

private:
    struct instant {
        std::int64_t seconds;
        double fraction;
    };

    void anchor(const pmt::pmt_t& time);

    double d_rate;
    std::optional<instant> d_origin;
    bool d_has_counted = false;
    std::int64_t d_index = 0;
    std::vector<gr::tag_t> d_tags;
};

/// The value of an `rx_time` tag for a sample of a stream that starts at time 0.
pmt::pmt_t time_of_sample(iq::sample_index index, double rate);

} // namespace gr::nru
