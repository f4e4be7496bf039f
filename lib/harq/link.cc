#include "harq/link.h"

#include <stdexcept>
#include <utility>

namespace gr::nru::harq {

link::link(const link_config& config,
           const uplink_plan& plan,
           std::uint64_t seed,
           unsigned rnti,
           loop mode)
    : d_config(config), d_plan(plan), d_scheduler(config, plan, seed, rnti, mode),
      d_fresh_downlink(config, seed, rnti), d_downlink(d_fresh_downlink), d_ue(config.rrc),
      d_ledger(config.rrc, mode)
{
}

const uplink_slot& link::send(slot_index slot)
{
    finish_slot(false);
    slot_index next = resume_from(d_current, slot);
    if (!d_current || next != *d_current + 1) {
        // Catching up from the start of the epoch is no part of the run.
        d_ledger.abandon_all(d_counts);
        const link_statistics before = d_counts;
        for (; next < slot; ++next)
            step(next);
        finish_slot(false);
        d_counts = before;
    }
    for (; next <= slot; ++next)
        step(next);
    return d_sent;
}

void link::step(slot_index slot)
{
    finish_slot(false);
    d_schedule = &d_scheduler.advance(slot);
    d_current = slot;
    if (slot % epoch_slots == 0) {
        d_ledger.abandon_all(d_counts);
        d_downlink = d_fresh_downlink;
        d_ue = ue(d_config.rrc);
    }
    for (const auto& place : d_schedule->finished)
        d_ledger.note_finished(place, d_counts);
    deliver_downlink();
    deliver_grants();
    build_feedback(slot);
    d_is_concluded = false;
}

void link::deliver_downlink()
{
    for (const auto& sent : d_schedule->downlink) {
        const auto has_packet = d_downlink.deliver(sent, d_ue);
        d_ledger.note_sent(sent, has_packet.value_or(per_tb<bool>{}), d_counts);
        d_counts.dcis += sent.dci.kind != assignment_kind::sps_pdsch;
        d_counts.dci_bits += dci_bits(d_config, sent.dci);
        d_counts.missed_dcis += !has_packet;
    }
}

void link::deliver_grants()
{
    d_sent.missed_grant = false;
    for (const auto& granted : d_schedule->puschs) {
        const bool is_first = granted.repetition <= 1;
        const std::int64_t first_slot = granted.slot - (is_first ? 0 : granted.repetition - 1);
        if (granted.id == own_pusch_id && !granted.configured_grant &&
            d_downlink.misses_grant(first_slot)) {
            d_sent.missed_grant = true;
            d_counts.missed_grants += is_first;
        } else {
            d_ue.detect(granted);
        }
    }
}

void link::build_feedback(slot_index slot)
{
    const feedback& built = d_ue.report(slot, d_plan.capacity);
    const feedback& expected = d_schedule->expected;
    d_counts.codebooks_expected += expected.channel != channel::none;
    d_counts.one_shot_codebooks += expected.is_one_shot;
    d_counts.size_mismatches += built.bits.size() != expected.bits.size();
    d_counts.channel_mismatches += built.channel != expected.channel;

    // After missed DCIs or grants, the UE may build what no resource of the trial can carry.
    const bool is_sendable = built.bits.size() <= d_plan.capacity &&
                             (built.channel != channel::pucch || d_plan.has_pucch_in(slot));
    d_counts.codebooks_unsendable += !is_sendable;
    d_sent.channel = is_sendable ? built.channel : channel::none;
    d_sent.bits.assign(built.bits.begin(), is_sendable ? built.bits.end() : built.bits.begin());
}

void link::finish_slot(bool withheld_by_lbt)
{
    if (std::exchange(d_is_concluded, true) || d_sent.channel == channel::none)
        return;
    if (withheld_by_lbt) {
        ++d_counts.codebooks_withheld;
    } else {
        d_counts.bits_spent += d_sent.bits.size();
        d_ue.confirm_sent();
    }
}

void link::conclude(slot_index slot, bool withheld_by_lbt)
{
    if (d_current != slot)
        throw std::logic_error("only the latest slot of a HARQ link can be concluded");
    finish_slot(withheld_by_lbt);
}

void link::receive(slot_index slot, const std::optional<bit_vector>& bits)
{
    if (!d_current || slot > *d_current)
        send(slot);
    const auto verdicts = d_scheduler.receive(slot, bits);
    if (!verdicts)
        return;
    ++d_counts.codebooks_received;
    for (const auto& verdict : *verdicts)
        d_ledger.note_verdict(verdict, slot, d_counts);
}

} // namespace gr::nru::harq
