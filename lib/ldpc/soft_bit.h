#pragma once

#include <cstdint>

namespace gr::nru::ldpc {

/// ln(P(0) / P(1)) in fixed point. Zero means that nothing is known.
using soft_bit = std::int16_t;

constexpr int soft_bit_per_nat = 16;

/// The limit of the decoder's inputs and messages. A bit has at most 30 checks, so its sum
/// cannot overflow.
constexpr soft_bit max_soft_bit = 1023;

} // namespace gr::nru::ldpc
