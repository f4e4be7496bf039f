#include "coding/polar_code.h"

#include "coding/tables.h"

#include <algorithm>
#include <bitset>

namespace gr::nru {
namespace {

using role = polar_code::role;

unsigned ceil_log2(unsigned value)
{
    unsigned exponent = 0;
    while (1U << exponent < value)
        ++exponent;
    return exponent;
}

/// TS 38.212 5.3.1.
unsigned mother_length(unsigned k, unsigned e)
{
    unsigned n1 = ceil_log2(e);
    if (16 * e <= 9U << n1 && 16 * k < 9 * e)
        --n1;
    return 1U << std::max(std::min({ n1, ceil_log2(8 * k), 10U }), 5U);
}

/// J(i) of TS 38.212 5.4.1.1.
unsigned subblock_source(unsigned i, unsigned n)
{
    const unsigned subblock = n / 32;
    return tables::polar_subblock_pattern[i / subblock] * subblock + i % subblock;
}

bool is_punctured(unsigned k, unsigned e, unsigned n) { return e < n && 16 * k <= 7 * e; }

/// The indices that rate matching freezes (TS 38.212 5.4.1.1).
std::vector<bool> unusable_indices(unsigned k, unsigned e, unsigned n)
{
    std::vector<bool> unusable(n);
    if (is_punctured(k, e, n)) {
        for (unsigned i = 0; i < n - e; ++i)
            unusable[subblock_source(i, n)] = true;
        const unsigned lowest =
            4 * e >= 3 * n ? divide_up(3 * n - 2 * e, 4) : divide_up(9 * n - 4 * e, 16);
        std::fill_n(unusable.begin(), lowest, true);
    } else {
        for (unsigned i = e; i < n; ++i)
            unusable[subblock_source(i, n)] = true;
    }
    return unusable;
}

/// TS 38.212 5.3.1.2.
std::vector<role> assign_roles(unsigned k, unsigned e, unsigned n)
{
    const unsigned parity_bits = polar_code::parity_bit_count(k);
    const auto unusable = unusable_indices(k, e, n);
    std::vector<unsigned> best_first;
    for (unsigned rank = polar_code::max_length; rank-- > 0 && best_first.size() < k + parity_bits;)
        if (const unsigned index = tables::polar_sequence[rank]; index < n && !unusable[index])
            best_first.push_back(index);

    std::vector<role> roles(n, role::frozen);
    for (const unsigned index : best_first)
        roles[index] = role::information;
    const bool one_on_lightest_row = parity_bits > 0 && e + 3 > 192 + k;
    for (unsigned i = 0; i < parity_bits - one_on_lightest_row; ++i)
        roles[best_first[best_first.size() - 1 - i]] = role::parity;
    if (one_on_lightest_row)
        roles[*std::min_element(best_first.begin(), best_first.begin() + k, [](auto a, auto b) {
            return std::bitset<10>(a).count() < std::bitset<10>(b).count();
        })] = role::parity;
    return roles;
}

/// Bit selection and the triangular interleaver (TS 38.212 5.4.1.2 and 5.4.1.3).
std::vector<std::uint16_t> coded_bit_sources(unsigned k, unsigned e, unsigned n)
{
    const unsigned first = is_punctured(k, e, n) ? n - e : 0;
    unsigned side = 0;
    while (side * (side + 1) / 2 < e)
        ++side;
    std::vector<std::uint16_t> sources;
    for (unsigned column = 0; column < side; ++column)
        for (unsigned row = 0, i = column; row < side - column && i < e; i += side - row++)
            sources.push_back(subblock_source((first + i) % n, n));
    return sources;
}

/// Multiplies by G_N, which is its own inverse.
void transform(polar_code::word& bits, unsigned length)
{
    constexpr std::uint64_t lower_halves[] = { 0x5555555555555555, 0x3333333333333333,
                                               0x0f0f0f0f0f0f0f0f, 0x00ff00ff00ff00ff,
                                               0x0000ffff0000ffff, 0x00000000ffffffff };
    const unsigned limbs = divide_up(length, 64);
    for (unsigned stage = 0; stage < 6; ++stage)
        for (unsigned i = 0; i < limbs; ++i)
            bits.limbs[i] ^= bits.limbs[i] >> (1U << stage) & lower_halves[stage];
    for (unsigned span = 1; span < limbs; span *= 2)
        for (unsigned i = 0; i < limbs; ++i)
            if ((i & span) == 0)
                bits.limbs[i] ^= bits.limbs[i + span];
}

} // namespace

polar_code::polar_code(unsigned block_bits, unsigned coded_bits)
    : length(mother_length(block_bits, coded_bits)),
      roles(assign_roles(block_bits, coded_bits, length)),
      sources(coded_bit_sources(block_bits, coded_bits, length))
{
    for (unsigned i = 0; i < length; ++i)
        if (roles[i] != role::frozen)
            used.push_back(i);
    if (!is_punctured(block_bits, coded_bits, length))
        for (unsigned i = coded_bits; i < length; ++i)
            shortened.push_back(subblock_source(i, length));
}

// The standard's five-stage ring makes a parity bit the sum of the earlier information bits whose
// index has the same remainder modulo 5.

polar_code::word polar_code::encode(const std::uint8_t* block) const
{
    word bits;
    unsigned sums = 0;
    for (const unsigned index : used) {
        if (roles[index] == role::parity) {
            bits.set(index, sums >> index % 5 & 1);
        } else {
            sums ^= *block << index % 5;
            bits.set(index, *block++);
        }
    }
    transform(bits, length);
    return bits;
}

bool polar_code::extract(word codeword, std::uint8_t* block) const
{
    transform(codeword, length);
    unsigned sums = 0;
    bool consistent = true;
    for (const unsigned index : used) {
        const std::uint8_t bit = codeword[index];
        if (roles[index] == role::parity) {
            consistent &= bit == (sums >> index % 5 & 1);
        } else {
            sums ^= bit << index % 5;
            *block++ = bit;
        }
    }
    return consistent;
}

} // namespace gr::nru
