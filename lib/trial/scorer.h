#pragma once

#include "trial/tally.h"
#include "trial/traffic.h"

namespace gr::nru {

/// Scores results against what the UEs sent, which it works out from the trial's seed. So it needs
/// no link to the transmitter, unless a gate or the user has changed what was sent.
class scorer
{
public:
    /// The trial must outlive it.
    scorer(const trial_config& trial, slot_index first_slot);

    /// Both come before the results of their slot. Each returns false for an unknown UE, and when
    /// too many are waiting for their results.
    bool note_withheld(slot_index slot, unsigned rnti, channel_kind channel);
    bool note_payload(slot_index slot, unsigned rnti, const std::optional<pucch::uci>& payload);

    /// Results come in time order. False for an occasion that the trial does not have.
    bool add(const occasion_result& result);

    /// Forgets the counts so far, as after a warm-up.
    void reset();

    /// A score for each UE and channel. A live codebook's counts go with the UE's first.
    std::vector<score> scores() const;

private:
    struct changes {
        std::array<bool, channel_kinds.size()> withheld{};
        std::optional<std::optional<pucch::uci>> payload;
    };

    struct station {
        ue_traffic traffic;
        std::map<channel_kind, tally> tallies;
        std::map<slot_index, changes> ahead;
        /// The latest slot that the traffic has made.
        const uplink* sent = nullptr;
        harq::link_statistics harq_before;
    };

    changes* changes_for(slot_index slot, unsigned rnti);
    bool advance(station& station, slot_index slot) const;
    static void step(station& station, slot_index slot);

    const trial_config& d_trial;
    slot_index d_first_slot;
    std::map<unsigned, station> d_stations;
};

} // namespace gr::nru
