#pragma once

#include "channel/config.h"

#include <array>

namespace gr::nru::channel {

/// The Rayleigh tap gains of one link, with the classical Doppler spectrum, independent between
/// taps and antennas. They are a function of the seed and the time, in whatever order it is asked.
///
/// Each gain is a sum of tones. While it evolves, they have equal strength and random angles of
/// arrival, so that any one run has the right mean power. When it is drawn anew in each slot, a
/// few tones at fixed angles with Gaussian amplitudes are exactly Rayleigh.
class fading
{
public:
    fading(const config& config, double slot_seconds, std::uint64_t seed, unsigned link);

    /// The taps of every profile in the configuration. Those not in force have zero gain.
    const std::vector<tap>& taps() const { return d_taps; }

    /// Gains at a time inside a slot: antenna by antenna, tap by tap.
    const std::vector<cfloat>& gains(slot_index slot, double seconds);

private:
    struct tone {
        cfloat amplitude;
        double frequency_hz;
    };

    /// Gains are computed at knots, and interpolated between them.
    struct knot {
        slot_index slot = ~slot_index{ 0 };
        std::uint64_t index = 0;
        std::vector<cfloat> gains;
    };

    void draw_evolving_tones();
    void draw_slot_tones(slot_index slot);
    const std::vector<cfloat>& gains_at_knot(slot_index slot, std::uint64_t index);

    config d_config;
    double d_slot_seconds;
    double d_knot_seconds;
    std::uint64_t d_seed;
    unsigned d_link;
    std::vector<tap> d_taps;
    unsigned d_first_profile_taps;
    unsigned d_tones_per_gain;
    std::vector<tone> d_tones;
    slot_index d_drawn_slot = ~slot_index{ 0 };
    std::array<knot, 2> d_knots;
    std::vector<cfloat> d_gains;
};

} // namespace gr::nru::channel
