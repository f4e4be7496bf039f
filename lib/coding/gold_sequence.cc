#include "coding/gold_sequence.h"

#include <algorithm>
#include <array>

namespace gr::nru {

gold_sequence::gold_sequence(std::uint32_t c_init) : d_x1(0), d_x2(0)
{
    // The state after the first 1600 steps is linear in the initial one.
    static const auto started = [] {
        std::array<std::pair<std::uint32_t, std::uint32_t>, 31> states;
        for (unsigned bit = 0; bit < states.size(); ++bit) {
            gold_sequence sequence(1, 1U << bit);
            sequence.skip(1600);
            states[bit] = { sequence.d_x1, sequence.d_x2 };
        }
        return states;
    }();
    d_x1 = started[0].first;
    for (unsigned bit = 0; bit < started.size(); ++bit)
        d_x2 ^= (c_init >> bit & 1) * started[bit].second;
}

void gold_sequence::skip(unsigned count)
{
    for (; count > 28; count -= 28)
        next(28);
    next(count);
}

bit_vector gold_sequence::bits(unsigned count)
{
    bit_vector result(count);
    for (unsigned start = 0; start < count; start += 28) {
        const unsigned length = std::min(28U, count - start);
        const std::uint32_t word = next(length);
        for (unsigned i = 0; i < length; ++i)
            result[start + i] = word >> i & 1;
    }
    return result;
}

} // namespace gr::nru
