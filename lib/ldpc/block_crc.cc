#include "ldpc/block_crc.h"

#include <boost/endian/conversion.hpp>

namespace gr::nru::ldpc {

block_crc::block_crc(crc_polynomial polynomial) : d_length(polynomial.length)
{
    for (unsigned byte = 0; byte < d_of_byte.size(); ++byte) {
        std::array<std::uint8_t, 8> bits{};
        for (unsigned i = 0; i < bits.size(); ++i)
            bits[i] = byte >> (7 - i) & 1;
        d_of_byte[byte] = crc_of(bits.data(), bits.size(), polynomial) << (32 - d_length);
    }
}

void block_crc::attach(std::uint8_t* bits, unsigned count) const
{
    const std::uint32_t parity = remainder(bits, count);
    for (unsigned i = 0; i < d_length; ++i)
        bits[count + i] = parity >> (31 - i) & 1;
}

std::uint32_t block_crc::remainder(const std::uint8_t* bits, unsigned count) const
{
    // The product gathers the eight bits in its highest byte, the first bit highest.
    constexpr std::uint64_t gather = 0x8040201008040201;
    std::uint32_t result = 0;
    for (unsigned i = 0; i < count; i += 8) {
        const unsigned byte = boost::endian::load_little_u64(bits + i) * gather >> 56;
        result = result << 8 ^ d_of_byte[result >> 24 ^ byte];
    }
    return result;
}

} // namespace gr::nru::ldpc
