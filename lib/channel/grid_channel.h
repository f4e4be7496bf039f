#pragma once

#include "carrier/burst.h"
#include "carrier/grid.h"
#include "channel/fading.h"

namespace gr::nru::channel {

/// One link applied to resource elements: the shortcut of simulations. It has the fading of
/// sample_channel with the same seed, but no leakage between symbols or subcarriers.
class grid_channel
{
public:
    grid_channel(const carrier& carrier, const config& config, std::uint64_t seed, unsigned link);

    /// Adds the burst to the grid as each antenna receives it.
    void add(const burst& burst, float amplitude, slot_index slot, resource_grid& received);

private:
    const cfloat* tap_responses(const prb_list& prbs);

    carrier d_carrier;
    config d_config;
    fading d_fading;
    /// For each set of PRBs seen so far: tap by tap, the phase of each subcarrier.
    std::vector<std::pair<prb_list, aligned_vector<cfloat>>> d_tap_responses;
    aligned_vector<cfloat> d_faded;
};

} // namespace gr::nru::channel
