#include "harq/gnb_process.h"

namespace gr::nru::harq {

gnb_process::gnb_process(const link_config& config,
                         unsigned cell,
                         unsigned number,
                         std::vector<packet_place>& finished)
    : d_config(&config), d_finished(&finished), d_cell(cell), d_number(number)
{
}

void gnb_process::take_new_packet(packet& held, random_stream& random) const
{
    constexpr unsigned highest_order = 6;
    const bool ndi = !held.ndi;
    held = {};
    held.is_held = true;
    held.ndi = ndi;
    held.mcs = random.below(first_modulation_only_mcs);
    held.code_blocks =
        divide_up(d_config->scheduling.code_blocks * modulation_order(held.mcs), highest_order);
}

void gnb_process::transmit(transmission& made, dai_counter::group_run run, random_stream& random)
{
    assignment& dci = made.dci;
    const bool is_sps = dci.kind == assignment_kind::sps_pdsch;
    if (is_sps)
        finish(0);
    // A retransmission keeps its TB count, and so its CBGs. A finished TB makes way for new data.
    if (d_state == state::idle || is_sps) {
        const bool can_be_two =
            !is_sps && !dci.fallback && d_config->rrc.cells[d_cell].codewords == 2;
        d_tb_count = can_be_two && random.chance(d_config->scheduling.two_tb_rate) ? 2 : 1;
    }
    dci.process = d_number;
    dci.tb_count = d_tb_count;
    d_cbgs_per_tb = cbgs_per_tb(d_config->rrc, dci);

    per_tb<tb_intent> intents;
    for (unsigned tb = 0; tb < d_tb_count; ++tb) {
        packet& held = d_packets[tb];
        if (!held.is_held)
            take_new_packet(held, random);
        held.ndi = held.ndi && !is_sps;
        const bool is_new = held.transmissions == 0 || d_was_sps;
        intents[tb] = { held.ndi, is_new, held.failed_cbgs, held.was_preempted && !is_new };
    }
    intents = write_tb_signals(d_config->rrc, intents, dci);
    for (unsigned tb = 0; tb < d_tb_count; ++tb)
        fill(made, tb, intents[tb]);
    if (random.chance(d_config->scheduling.preemption_rate))
        preempt(made, random);

    d_state = state::waiting;
    d_sent_slot = dci.slot;
    d_due = dci.k1 ? std::optional(dci.slot + *dci.k1) : std::nullopt;
    d_run = run;
    d_was_sps = is_sps;
    d_is_answered = false;
    d_silences = 0;
}

void gnb_process::fill(transmission& made, unsigned tb, const tb_intent& signalled)
{
    packet& held = d_packets[tb];
    // A part of a TB takes fewer resources, from which its size cannot be worked out.
    const bool omits_size = !signalled.is_new && signalled.ndi == held.ndi &&
                            (signalled.cbgs || d_config->scheduling.modulation_only);
    transport_block& block = made.dci.tbs[tb];
    block.mcs = omits_size ? modulation_only_mcs(held.mcs) : held.mcs;
    block.code_blocks = held.code_blocks;
    block.decodes.set();

    tb_payload& payload = made.payloads[tb];
    payload.is_first = held.transmissions++ == 0;
    payload.sent = signalled.cbgs
                       ? cbg_layout(held.code_blocks, d_cbgs_per_tb).blocks_of(*signalled.cbgs)
                       : block_range(0, held.code_blocks);
    held.ndi = signalled.ndi;
    held.failed_cbgs = signalled.cbgs;
    held.was_preempted = false;
}

/// Urgent traffic takes a quarter of the slot, from both codewords.
void gnb_process::preempt(transmission& made, random_stream& random)
{
    const double start = random.uniform();
    for (unsigned tb = 0; tb < d_tb_count; ++tb) {
        const unsigned blocks = d_packets[tb].code_blocks;
        tb_payload& payload = made.payloads[tb];
        payload.preempted =
            payload.sent & block_range(static_cast<unsigned>(start * blocks), divide_up(blocks, 4));
        d_packets[tb].was_preempted = payload.preempted.any();
    }
}

void gnb_process::apply(const verdict& verdict)
{
    if (d_state == state::idle || d_is_answered || verdict.slot != d_sent_slot)
        return;
    d_is_answered = true;
    for (unsigned tb = 0; tb < d_tb_count; ++tb) {
        packet& held = d_packets[tb];
        held.failed_cbgs = verdict.failed_cbgs[tb];
        if (held.failed_cbgs == first_cbgs(cbg_layout(held.code_blocks, d_cbgs_per_tb).count()))
            held.failed_cbgs.reset();
        if (verdict.ack[tb])
            finish(tb);
    }
    stop_waiting();
}

void gnb_process::note_silence()
{
    if (d_state != state::waiting)
        return;
    const scheduling_config& policy = d_config->scheduling;
    // An SPS result is in no PDSCH group.
    const bool can_ask_again = policy.after_lost_feedback == recovery::one_shot ||
                               (policy.after_lost_feedback == recovery::same_nfi && !d_was_sps);
    if (++d_silences > policy.max_requests || !can_ask_again)
        stop_waiting();
}

void gnb_process::stop_waiting()
{
    for (unsigned tb = 0; tb < d_tb_count; ++tb)
        if (d_packets[tb].transmissions >= d_config->scheduling.max_transmissions)
            finish(tb);
    d_state = d_packets[0].is_held || d_packets[1].is_held ? state::to_resend : state::idle;
}

void gnb_process::finish(unsigned tb)
{
    if (d_packets[tb].is_held)
        d_finished->push_back({ d_cell, d_number, tb });
    d_packets[tb].is_held = false;
}

} // namespace gr::nru::harq
