#pragma once

#include "support/types.h"

namespace gr::nru::iq {

/// out[antenna * stride + i] = in[i * antennas + antenna], for i below `count`.
void deinterleave(
    const cfloat* in, unsigned antennas, std::size_t count, std::size_t stride, cfloat* out);

/// The length of a filter is a multiple of this.
constexpr unsigned tap_multiple = 16;

/// One output of a polyphase filter: the first input that it weighs, and the first tap.
struct filter_step {
    std::uint32_t input;
    std::uint32_t tap;
};

struct filter_input {
    const float* real;
    const float* imag;
    const float* taps;
    unsigned length;
};

/// out[i] = the sum of `length` inputs times taps, from where steps[i] says.
void polyphase_filter(const filter_input& in,
                      const filter_step* steps,
                      std::size_t count,
                      cfloat* out);

} // namespace gr::nru::iq
