#pragma once

#include "harq/link.h"
#include "sync/beacon.h"
#include "trial/schedule.h"

#include <deque>

namespace gr::nru {

/// Whether a user's payload has the size, and any scheduling request the means, that the UE has.
bool can_carry(const ue_config& ue, const pucch::uci& payload);

/// Whether that UE could have made the uplink. One from another UE or trial must not be modulated.
bool is_from(const trial_config& trial, unsigned rnti, const uplink& sent);

/// What one UE has to send, slot by slot. It follows from the seed and from the decisions and
/// results that it is told of, so the source and the scoreboard each run their own and agree.
class ue_traffic
{
public:
    /// The trial must outlive it.
    ue_traffic(const trial_config& trial, const ue_config& ue, slot_index first_slot);

    /// Whether all has been noted that the slot depends on: the results of two slots before in a
    /// closed loop, and with a live codebook the gate's decision on the slot before.
    bool is_ready_for(slot_index slot) const;

    /// Valid until the next call. Slots rise; in an open loop they may jump.
    uplink& next(slot_index slot);

    /// The gNB's view of the latest slot.
    const expectation& expected() const { return d_expected; }

    /// Replaces the latest slot's payload by the user's, or by silence if there is none.
    void replace_payload(const std::optional<pucch::uci>& payload);

    void note_decision(slot_index slot, channel_kind channel, bool is_withheld);
    void note_result(const occasion_result& result);

    /// Null without a live codebook.
    const harq::link_statistics* harq_statistics() const
    {
        return d_link ? &d_link->statistics() : nullptr;
    }

private:
    void draw_payload(slot_index slot);
    void follow_codebook(slot_index slot, const std::optional<pusch::grant>& grant);
    void want(channel_kind channel, bool is_wanted);
    void want_pucch();

    const trial_config& d_trial;
    const ue_config& d_ue;
    bool d_reacts;
    std::optional<harq::link> d_link;
    std::optional<pusch::harq_entity> d_grants;
    std::optional<sync::beacon> d_beacon;

    uplink d_uplink;
    expectation d_expected;
    bit_vector d_bits;
    bool d_awaits_decision = false;
    /// A slot for each result that is still to come.
    std::deque<slot_index> d_awaited;
    std::deque<access::pusch_feedback> d_feedback;
};

} // namespace gr::nru
