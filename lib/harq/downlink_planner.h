#pragma once

#include "harq/gnb_process.h"
#include "harq/uplink_plan.h"

#include <map>

namespace gr::nru::harq {

/// Decides the DCIs and PDSCHs of one UE, slot by slot, within one epoch.
class downlink_planner
{
public:
    /// The references must outlive it. It adds to `finished` each packet that it lets go of.
    downlink_planner(const link_config& config,
                     const uplink_plan& uplink,
                     std::uint64_t seed,
                     unsigned rnti,
                     std::vector<packet_place>& finished);

    /// Replaces `downlink` by this slot's assignments.
    void plan(std::int64_t slot, std::vector<transmission>& downlink);

    /// The DAIs for a grant whose PUSCH carries what is due in these slots.
    uplink_dais ul_dais(std::int64_t first_slot, unsigned slots) const;

    /// Acts on the feedback of a slot, or on its absence. It is called for every slot.
    void
    conclude(std::int64_t slot, const feedback& expected, const std::optional<bit_vector>& bits);

private:
    /// What has been promised for one feedback slot.
    struct promise {
        unsigned dcis = 0;
        bool has_release = false;
        bool is_one_shot = false;
        uplink_dais ul_dais;
    };

    /// The slot that is being planned.
    struct draft {
        std::int64_t slot;
        std::int64_t feedback_slot;
        promise& promised;
        random_stream random;
        std::vector<transmission>& downlink;
        bool asks_one_shot = false;
        bool is_timed = true;
        bool switches_group = false;
    };

    bool is_dynamic() const { return d_config.rrc.codebook != codebook_type::type1; }
    bool would_spoil_one_shot(std::int64_t slot) const;
    bool wants_one_shot(const draft& now) const;
    bool fits(const dai_counter& counter, const draft& now) const;
    static transmission outline(const draft& now, unsigned cell, assignment_kind kind);

    bool plan_sps(draft& now, unsigned cell);
    void plan_dci(draft& now, unsigned cell);
    gnb_process* pick_process(draft& now, unsigned cell);
    bool admit(draft& now, assignment& dci);
    void complete(draft& now);

    const link_config& d_config;
    const uplink_plan& d_uplink;
    std::uint64_t d_seed;
    unsigned d_rnti;

    std::vector<std::vector<gnb_process>> d_processes;
    dai_counter d_counter;
    std::map<std::int64_t, promise> d_promises;
};

} // namespace gr::nru::harq
