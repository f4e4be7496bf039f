#pragma once

#include <rapidcheck.h>

// Draws for use inside a RapidCheck property. They cover their whole range from the first case on.

namespace gr::nru::test {

/// Uniform in low..high.
inline std::uint64_t draw(std::uint64_t low, std::uint64_t high)
{
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

inline bool one_in(unsigned count) { return draw(1, count) == count; }

template <typename Value>
Value draw_from(const std::vector<Value>& values)
{
    return values[draw(0, values.size() - 1)];
}

} // namespace gr::nru::test
