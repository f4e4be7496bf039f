#pragma once

#include <volk/volk_alloc.hh>

#include <cmath>
#include <complex>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gr::nru {

using cfloat = std::complex<float>;

/// A vector aligned for the widest SIMD loads.
template <typename T>
using aligned_vector = volk::vector<T>;

/// One bit per element, 0 or 1.
using bit_vector = std::vector<std::uint8_t>;

/// Slot 0 opens a radio frame, and the count never wraps.
using slot_index = std::uint64_t;

constexpr double pi = 3.14159265358979323846;

inline double from_db(double db) { return std::pow(10.0, db / 10); }
inline double to_db(double power) { return 10 * std::log10(power); }

/// exp(j 2 pi turns). Whole turns are removed first, so a large argument loses no precision.
inline cfloat phasor(double turns)
{
    return cfloat(std::polar(1.0, 2 * pi * (turns - std::floor(turns))));
}

constexpr unsigned divide_up(unsigned a, unsigned b) { return (a + b - 1) / b; }

/// Bits as "0110", bit 0 leftmost.
inline std::string to_text(const bit_vector& bits)
{
    std::string text;
    for (const auto bit : bits)
        text += bit ? '1' : '0';
    return text;
}

inline bit_vector to_bits(std::string_view text)
{
    bit_vector bits;
    for (const char digit : text)
        bits.push_back(digit == '1');
    return bits;
}

} // namespace gr::nru
