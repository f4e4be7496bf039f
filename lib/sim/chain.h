#pragma once

#include "sim/grid_air.h"
#include "trial/gate.h"
#include "trial/gnb_receiver.h"
#include "trial/scorer.h"
#include "trial/ue_modulator.h"

namespace gr::nru::sim {

/// A whole trial on the resource grid, from the UEs' traffic to the scoreboard.
class chain
{
public:
    /// The trial must outlive it.
    chain(const trial_config& trial, slot_index first_slot);

    void run(slot_index slots);

    /// Forgets the counts, but not what the receiver has learnt.
    void reset_scores() { d_scorer.reset(); }
    std::vector<score> scores() const { return d_scorer.scores(); }

private:
    struct station {
        ue_traffic traffic;
        ue_modulator modulator;
    };

    station& station_of(unsigned rnti);
    void listen_before_talk();
    void transmit();
    void receive();

    const trial_config& d_trial;
    slot_index d_slot;
    std::vector<station> d_stations;
    /// What each station has to send in this slot.
    std::vector<uplink*> d_uplinks;
    std::optional<gate> d_gate;
    interference::burst_schedule d_sensed;
    grid_air d_air;
    gnb_receiver d_receiver;
    scorer d_scorer;
};

} // namespace gr::nru::sim
