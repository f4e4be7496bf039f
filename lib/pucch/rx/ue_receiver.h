#pragma once

#include "pucch/receiver.h"
#include "pucch/rx/detector.h"

#include <functional>

namespace gr::nru::pucch {

/// Receives one UE: looks on every placement that it may have used, and keeps the likeliest. The
/// placements share the false alarms equally, and what is learnt about the channel.
class ue_receiver
{
public:
    ue_receiver(const carrier& carrier,
                const config& config,
                unsigned antennas,
                double false_alarm);

    /// Opens an occasion with a payload of that many bits, on the slot as it was received.
    void begin(const grid_view& grid, slot_index slot, unsigned bits);

    struct effort {
        bool may_refine = true;
        bool may_search = true;
        /// Others have been subtracted from the grid, and took this much of the noise with them.
        std::function<float(const allocation&)> cancelled_share;
    };

    /// May be called again, on a grid with less interference.
    void detect(const grid_view& grid, const effort& effort);

    /// The placement with the best evidence.
    detector& chosen() { return *d_chosen; }

    const channel_statistics& statistics() const { return d_statistics; }

    /// Closes the occasion. `is_genuine` false overrules a detection.
    void conclude(result& result, bool is_genuine = true);

private:
    struct lane {
        pucch::detector* detector;
        float weakest_power;
    };

    void look_everywhere(const grid_view& grid, const effort& effort, bool may_search);

    unsigned d_subcarriers;
    bool d_has_sr;
    double d_false_alarm;
    channel_statistics d_statistics;
    std::vector<detector> d_detectors;

    slot_index d_slot = 0;
    unsigned d_bits = 0;
    std::vector<lane> d_lanes;
    detector* d_chosen = nullptr;
    bool d_is_lost = false;
};

} // namespace gr::nru::pucch
