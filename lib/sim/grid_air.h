#pragma once

#include "channel/grid_channel.h"
#include "interference/schedule.h"
#include "trial/config.h"

namespace gr::nru::sim {

/// What the gNB's antennas receive, on the resource grid: each UE through its own fading, with
/// noise and Wi-Fi bursts. Only the PRBs and symbols that some UE may use are filled.
///
/// A burst is Gaussian, with the spectrum that it has on samples. As there, every antenna hears the
/// same burst with a phase of its own, which lets a receiver reject it.
class grid_air
{
public:
    /// The trial must outlive it.
    explicit grid_air(const trial_config& trial);

    /// Starts a slot with its noise and interference.
    void begin(slot_index slot);

    /// `ue` is a position in the trial's list.
    void add(unsigned ue, const burst& burst);

    grid_view view() const { return d_grid.view(); }

private:
    void find_used_elements();
    void draw_noise(std::uint64_t seed, unsigned stream, double power);
    void add_interference(const interference::burst& burst);

    const trial_config& d_trial;
    std::vector<channel::grid_channel> d_links;
    interference::burst_schedule d_interferers;
    /// Powers per resource element, where that of a UE at 0 dB is 1.
    double d_noise_power;
    double d_power_per_mw;
    /// For each RB set that has interferers.
    std::array<std::vector<float>, max_rb_sets> d_wifi_spectra;

    prb_list d_prbs;
    unsigned d_first_symbol = symbols_per_slot;
    unsigned d_end_symbol = 0;

    slot_index d_slot = 0;
    /// For the used elements, symbol by symbol.
    aligned_vector<cfloat> d_noise;
    resource_grid d_grid;
};

} // namespace gr::nru::sim
