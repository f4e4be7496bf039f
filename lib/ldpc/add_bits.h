#pragma once

#include <cstdint>
#include <cstring>

namespace gr::nru::ldpc {

/// sums[i] ^= bits[i] << place, for bits that are 0 or 1, eight at a time.
inline void
add_bits(const std::uint8_t* bits, unsigned count, std::uint8_t* sums, unsigned place = 0)
{
    unsigned i = 0;
    for (std::uint64_t term = 0, sum = 0; i + sizeof sum <= count; i += sizeof sum) {
        std::memcpy(&term, bits + i, sizeof term);
        std::memcpy(&sum, sums + i, sizeof sum);
        sum ^= term << place;
        std::memcpy(sums + i, &sum, sizeof sum);
    }
    for (; i < count; ++i)
        sums[i] ^= bits[i] << place;
}

} // namespace gr::nru::ldpc
