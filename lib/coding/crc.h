#pragma once

#include "support/types.h"

namespace gr::nru {

/// A generator polynomial of TS 38.212 5.1, without its leading term.
struct crc_polynomial {
    unsigned length;
    std::uint32_t taps;
};

constexpr crc_polynomial crc6{ 6, 0x21 };
constexpr crc_polynomial crc11{ 11, 0x621 };

/// The parity bits, the first in the highest place. Zero for a block that ends in its own CRC.
inline std::uint32_t crc_of(const std::uint8_t* bits, std::size_t count, crc_polynomial polynomial)
{
    const unsigned unused = 32 - polynomial.length;
    std::uint32_t remainder = 0;
    for (std::size_t i = 0; i < count; ++i)
        remainder = remainder << 1 ^ (-(remainder >> 31 ^ bits[i]) & polynomial.taps << unused);
    return remainder >> unused;
}

inline void append_crc(bit_vector& bits, crc_polynomial polynomial)
{
    const std::uint32_t parity = crc_of(bits.data(), bits.size(), polynomial);
    for (unsigned place = polynomial.length; place-- > 0;)
        bits.push_back(parity >> place & 1);
}

} // namespace gr::nru
