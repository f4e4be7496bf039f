#pragma once

#include "support/types.h"

namespace gr::nru {

// Kernels for short, unaligned arrays, where VOLK's tails and dispatch cost more than the work.

/// out[i] = factor * in[i]. The arrays may be the same.
void scale(const cfloat* in, cfloat factor, std::size_t count, cfloat* out);

/// out[i] += factor * in[i].
void add_scaled(const cfloat* in, cfloat factor, std::size_t count, cfloat* out);

/// out[i] = a[i] * b[i]. The arrays may be the same.
void multiply(const cfloat* a, const cfloat* b, std::size_t count, cfloat* out);

/// The sum of |in[i]|^2.
float energy(const cfloat* in, std::size_t count);

} // namespace gr::nru
