#pragma once

#include "support/types.h"

namespace gr::nru {

/// The pseudo-random sequence c(n) of TS 38.211 5.2.1.
class gold_sequence
{
public:
    explicit gold_sequence(std::uint32_t c_init);

    /// The next `count` bits, at most 28, with the earliest in the lowest place.
    std::uint32_t next(unsigned count)
    {
        const std::uint32_t bits = (d_x1 ^ d_x2) & ((1U << count) - 1);
        d_x1 = advance(d_x1, d_x1 ^ d_x1 >> 3, count);
        d_x2 = advance(d_x2, d_x2 ^ d_x2 >> 1 ^ d_x2 >> 2 ^ d_x2 >> 3, count);
        return bits;
    }

    void skip(unsigned count);

    /// The next `count` bits, one per element.
    bit_vector bits(unsigned count);

private:
    gold_sequence(std::uint32_t x1, std::uint32_t x2) : d_x1(x1), d_x2(x2) {}

    static std::uint32_t advance(std::uint32_t state, std::uint32_t feedback, unsigned count)
    {
        return (state >> count | feedback << (31 - count)) & 0x7fffffff;
    }

    std::uint32_t d_x1;
    std::uint32_t d_x2;
};

} // namespace gr::nru
