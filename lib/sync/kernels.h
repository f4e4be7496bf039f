#pragma once

#include "support/types.h"

namespace gr::nru::sync {

/// out[i] = (in[i] - dc) * factor * ramp[i].
void derotate(
    const cfloat* in, cfloat dc, cfloat factor, const cfloat* ramp, std::size_t count, cfloat* out);

/// The kernels below take multiples of this many values.
constexpr unsigned kernel_step = 16;

/// out[i] += a[i] * conj(b[i]).
void add_products(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out);

/// A score beyond the knee counts this many times more, as in the likelihood ratio of a signal
/// that is only sometimes there.
constexpr float score_knee = 3;
constexpr float score_boost = 3;

/// With x the sum over r of weights[r] * rows[r * count + i]:
/// out[i] = x + score_boost * max(0, x - score_knee).
void boosted_sum(
    const float* rows, const float* weights, unsigned row_count, std::size_t count, float* out);

/// out[i] += the largest of rows[r][i].
void add_largest(const float* const* rows, unsigned row_count, std::size_t count, float* out);

} // namespace gr::nru::sync
