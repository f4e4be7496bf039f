#pragma once

#include "ldpc/transport_decoder.h"
#include "pusch/constellation.h"

namespace gr::nru::pusch {

/// All kernels but largest_part() read and write up to this many elements past `count`.
constexpr unsigned kernel_padding = 16;

/// The channel is a polynomial in time with at most this many terms.
constexpr unsigned max_time_terms = 3;

/// One antenna's share of a stretch of one symbol.
struct branch {
    const cfloat* received;
    /// The channel is the sum of these, each times its weight. Unused ones are null.
    std::array<const cfloat*, max_time_terms> terms;
    std::array<float, max_time_terms> weights;
    /// One over the noise power.
    float precision;
};

/// Unbiased estimates of modulation symbols, each with one over its noise power.
struct estimates {
    float* real;
    float* imag;
    float* precision;

    estimates from(unsigned first) const
    {
        return { real + first, imag + first, precision + first };
    }
};

/// Sums over a stretch, with powers in units of the expected noise.
struct combining_sums {
    /// Of all antennas.
    float energy = 0;
    /// The part of it that lies along the channel vector.
    float aligned_energy = 0;
    float snr = 0;
    float squared_snr = 0;
};

/// The largest |real| or |imaginary| part, which is not finite if any is not.
float largest_part(const cfloat* values, std::size_t count);

/// Maximum-ratio combining. The estimates are then multiplied by `turn`.
combining_sums
combine(const branch* branches, unsigned antennas, cfloat turn, unsigned count, estimates out);

/// The sum of precision times squared distance to the nearest point of the constellation.
float decision_error(estimates in, unsigned count, unsigned bits_per_symbol);

/// Soft bits beyond this many nats would be hard to overrule where the noise is not Gaussian.
constexpr float max_demapped_nats = 24;

/// Exact soft bits, descrambled.
void demap(estimates in,
           unsigned count,
           unsigned bits_per_symbol,
           const label* scrambling,
           ldpc::soft_symbols out);

} // namespace gr::nru::pusch
