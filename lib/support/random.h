#pragma once

#include "support/types.h"

#include <cstdint>
#include <limits>
#include <string_view>

namespace gr::nru {

/// SplitMix64, started from a hash of what the numbers are for.
///
/// Starting one costs a few multiplications, so each slot and UE takes its own stream, and no
/// result depends on the order of the work. The distributions are written out because those of
/// <random> differ between standard libraries, and the two ends of a trial must agree.
class random_stream
{
public:
    using result_type = std::uint64_t;

    random_stream(std::uint64_t seed,
                  std::string_view purpose,
                  std::uint64_t first_key = 0,
                  std::uint64_t second_key = 0)
        : d_state(seed)
    {
        std::uint64_t name = 0;
        for (const char letter : purpose)
            name = name * 131 + static_cast<unsigned char>(letter);
        for (const std::uint64_t key : { name, first_key, second_key })
            d_state = (*this)() ^ key;
        d_state = (*this)();
    }

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

    result_type operator()()
    {
        std::uint64_t z = d_state += 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }

    /// Uniform in [0, 1).
    double uniform() { return ((*this)() >> 11) * 0x1p-53; }

    /// Uniform in 0..count - 1.
    unsigned below(unsigned count) { return static_cast<unsigned>(uniform() * count); }

    bool chance(double probability) { return uniform() < probability; }

    /// Circular Gaussian of unit power.
    cfloat gaussian()
    {
        const auto radius = static_cast<float>(std::sqrt(-std::log(1 - uniform())));
        return radius * phasor(uniform());
    }

    void fill_bits(bit_vector& bits)
    {
        std::uint64_t word = 0;
        for (std::size_t i = 0; i < bits.size(); ++i, word >>= 1) {
            if (i % 64 == 0)
                word = (*this)();
            bits[i] = word & 1;
        }
    }

private:
    std::uint64_t d_state;
};

} // namespace gr::nru
