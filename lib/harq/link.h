#pragma once

#include "harq/downlink_model.h"
#include "harq/packet_ledger.h"

namespace gr::nru::harq {

/// What the UE puts on the air in one slot.
struct uplink_slot {
    /// Of the HARQ-ACK bits.
    harq::channel channel = channel::none;
    /// Never more than the plan's capacity.
    bit_vector bits;
    /// The UE does not know of this slot's PUSCH, and so does not send it.
    bool missed_grant = false;
};

/// A gNB, the downlink and a UE, with the uplink left to the caller. For each slot in turn:
/// send(), conclude() and receive().
///
/// Links that are built alike and told the same stay alike. Slots may be left out as with
/// scheduler::advance(); the UE's feedback in them has passed LBT, and was not received.
class link
{
public:
    /// Throws what validate() throws.
    link(const link_config& config,
         const uplink_plan& plan,
         std::uint64_t seed,
         unsigned rnti,
         loop mode);

    /// Valid until the next slot is asked for.
    const uplink_slot& send(slot_index slot);

    /// The gNB's view of the slot of the latest send().
    const slot_schedule& schedule() const { return *d_schedule; }

    /// Before the next slot. Withheld results do not count as reported. If it is not called, the
    /// feedback has passed LBT.
    void conclude(slot_index slot, bool withheld_by_lbt);

    /// What the gNB decoded; see scheduler::receive().
    void receive(slot_index slot, const std::optional<bit_vector>& bits);

    /// From the first slot that was asked for.
    const link_statistics& statistics() const { return d_counts; }

private:
    void step(slot_index slot);
    void deliver_downlink();
    void deliver_grants();
    void build_feedback(slot_index slot);
    void finish_slot(bool withheld_by_lbt);

    link_config d_config;
    uplink_plan d_plan;
    scheduler d_scheduler;
    /// As it is at the start of an epoch.
    downlink_model d_fresh_downlink;
    downlink_model d_downlink;
    ue d_ue;
    packet_ledger d_ledger;

    std::optional<slot_index> d_current;
    const slot_schedule* d_schedule = nullptr;
    uplink_slot d_sent;
    bool d_is_concluded = true;
    link_statistics d_counts;
};

} // namespace gr::nru::harq
