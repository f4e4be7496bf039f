#pragma once

#include "carrier/carrier.h"

#include <algorithm>
#include <array>

namespace gr::nru {

/// One received slot, in memory that someone else owns.
struct grid_view {
    /// Per antenna, the carrier's first subcarrier in symbol 0.
    std::array<const cfloat*, max_antennas> origin{};
    unsigned antennas = 1;
    /// Elements from one symbol to the next.
    unsigned stride = 0;

    const cfloat* symbol(unsigned antenna, unsigned symbol) const
    {
        return origin[antenna] + symbol * stride;
    }

    const cfloat* prb(unsigned antenna, unsigned symbol, unsigned prb) const
    {
        return this->symbol(antenna, symbol) + prb * subcarriers_per_prb;
    }
};

/// The resource elements of one slot.
class resource_grid
{
public:
    explicit resource_grid(const carrier& carrier, unsigned antennas = 1)
        : d_subcarriers(carrier.subcarriers()), d_antennas(antennas),
          d_values(antennas * symbols_per_slot * d_subcarriers)
    {
    }

    unsigned subcarriers() const { return d_subcarriers; }
    unsigned antennas() const { return d_antennas; }

    cfloat* symbol(unsigned antenna, unsigned symbol) { return &d_values[index(antenna, symbol)]; }
    const cfloat* symbol(unsigned antenna, unsigned symbol) const
    {
        return &d_values[index(antenna, symbol)];
    }

    void clear() { std::fill(d_values.begin(), d_values.end(), cfloat{}); }

    grid_view view() const
    {
        grid_view result{ {}, d_antennas, d_subcarriers };
        for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
            result.origin[antenna] = symbol(antenna, 0);
        return result;
    }

private:
    std::size_t index(unsigned antenna, unsigned symbol) const
    {
        return (antenna * symbols_per_slot + symbol) * d_subcarriers;
    }

    unsigned d_subcarriers;
    unsigned d_antennas;
    aligned_vector<cfloat> d_values;
};

} // namespace gr::nru
