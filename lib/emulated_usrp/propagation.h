#pragma once

#include "emulated_usrp/air_file.h"
#include "iq/kernels.h"

#include <map>

namespace gr::nru::emulated {

/// A stretch of a receiver's samples, in the air's time and frequency.
struct listening_window {
    double start;
    double sample_period;
    double frequency_hz;
    std::size_t count;
};

/// out[i] *= amplitude * exp(j 2 pi (turns + i * turns_per_sample)).
void rotate(cfloat* out, std::size_t count, float amplitude, double turns, double turns_per_sample);

/// Samples bursts on another radio's clock and frequency.
class propagation
{
public:
    /// The samples of a burst on either side of an instant that shape the signal there.
    static constexpr unsigned reach = 16;

    /// Adds the part of the burst that falls in the window's time and band. `ring` is its sender's.
    void add(const burst& sent,
             const cfloat* ring,
             float amplitude,
             const listening_window& window,
             cfloat* out);

private:
    void gather(const burst& sent, const cfloat* ring, std::int64_t first, std::size_t count);
    const float* taps_for(double bandwidth);

    std::map<long, aligned_vector<float>> d_filters;
    std::vector<iq::filter_step> d_steps;
    aligned_vector<cfloat> d_samples;
    aligned_vector<float> d_real;
    aligned_vector<float> d_imag;
};

} // namespace gr::nru::emulated
