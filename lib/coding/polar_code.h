#pragma once

#include "support/types.h"

#include <array>

namespace gr::nru {

/// The polar code of one UCI code block: TS 38.212 5.3.1 and 5.4.1, with the parameters of
/// 6.3.1.3.1 and 6.3.1.4.1.
struct polar_code {
    static constexpr unsigned max_length = 1024;

    enum class role : std::uint8_t { frozen, information, parity };

    /// Up to max_length bits, the first in the lowest place.
    struct word {
        std::array<std::uint64_t, max_length / 64> limbs{};

        std::uint8_t operator[](unsigned i) const { return limbs[i / 64] >> i % 64 & 1; }
        void set(unsigned i, std::uint64_t bit) { limbs[i / 64] |= bit << i % 64; }
    };

    /// K bits, CRC included, into E bits.
    polar_code(unsigned block_bits, unsigned coded_bits);

    static unsigned parity_bit_count(unsigned block_bits) { return block_bits <= 25 ? 3 : 0; }

    /// The codeword d for a block, before rate matching.
    word encode(const std::uint8_t* block) const;

    /// The block in a codeword. False if its parity-check bits are wrong.
    bool extract(word codeword, std::uint8_t* block) const;

    /// N.
    unsigned length;
    std::vector<role> roles;
    /// The indices that are not frozen, ascending.
    std::vector<std::uint16_t> used;
    /// For each of the E bits, its index in the codeword.
    std::vector<std::uint16_t> sources;
    /// Codeword bits that are not sent because they are always zero.
    std::vector<std::uint16_t> shortened;
};

} // namespace gr::nru
