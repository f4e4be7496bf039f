#pragma once

#include "carrier/grid.h"
#include "channel/noise.h"

namespace gr::nru::test {

/// Sets symbols of the grid to noise of the given power per resource element, which may be zero.
inline void fill_with_noise(resource_grid& grid,
                            unsigned first_symbol,
                            unsigned end_symbol,
                            float power,
                            std::uint64_t seed,
                            slot_index slot)
{
    const unsigned count = (end_symbol - first_symbol) * grid.subcarriers();
    const std::uint64_t first_index = (slot * symbols_per_slot + first_symbol) * grid.subcarriers();
    for (unsigned antenna = 0; antenna < grid.antennas(); ++antenna) {
        cfloat* values = grid.symbol(antenna, first_symbol);
        std::fill_n(values, count, cfloat{});
        if (power > 0)
            channel::add_noise(values, count, power, seed, antenna, first_index);
    }
}

} // namespace gr::nru::test
