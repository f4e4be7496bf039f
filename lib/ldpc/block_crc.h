#pragma once

#include "coding/crc.h"

#include <array>

namespace gr::nru::ldpc {

/// TS 38.212 5.1.
constexpr crc_polynomial crc16{ 16, 0x1021 };
constexpr crc_polynomial crc24a{ 24, 0x864cfb };
constexpr crc_polynomial crc24b{ 24, 0x800063 };

/// A CRC for long blocks of whole bytes, which takes eight bits a step. One bit per element.
class block_crc
{
public:
    explicit block_crc(crc_polynomial polynomial);

    /// Writes the parity after the first `count` bits.
    void attach(std::uint8_t* bits, unsigned count) const;

    /// Whether the bits end in their own parity.
    bool holds(const std::uint8_t* bits, unsigned count) const
    {
        return remainder(bits, count) == 0;
    }

private:
    /// In the highest places.
    std::uint32_t remainder(const std::uint8_t* bits, unsigned count) const;

    unsigned d_length;
    std::array<std::uint32_t, 256> d_of_byte{};
};

} // namespace gr::nru::ldpc
