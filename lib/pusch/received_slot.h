#pragma once

#include "carrier/grid.h"
#include "pusch/geometry.h"

namespace gr::nru::pusch {

/// A stretch of the allocation's PRBs, by their index in it.
using band = prb_range;

/// One value for each band of each antenna.
template <typename T>
using per_branch = std::array<std::array<T, max_rb_sets>, max_antennas>;

/// The resource elements of one PUSCH, packed, and scaled so that the largest part is 1.
class received_slot
{
public:
    received_slot(const carrier& carrier, const config& config, unsigned antennas);

    /// False if an element is not finite.
    bool load(const grid_view& grid);

    const cfloat* symbol(unsigned antenna, unsigned symbol) const
    {
        return &d_values[(antenna * d_symbols + symbol - d_first_symbol) * subcarriers()];
    }

    unsigned antennas() const { return d_antennas; }
    unsigned prbs() const { return d_prbs.size(); }
    unsigned subcarriers() const { return prbs() * subcarriers_per_prb; }

    /// Other systems interfere by RB set, so each has a noise level of its own. Transform
    /// precoding mixes them all into one band.
    const std::vector<band>& bands() const { return d_bands; }

private:
    prb_list d_prbs;
    unsigned d_first_symbol;
    unsigned d_symbols;
    unsigned d_antennas;
    std::vector<band> d_bands;
    aligned_vector<cfloat> d_values;
};

} // namespace gr::nru::pusch
