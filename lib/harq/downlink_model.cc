#include "harq/downlink_model.h"

namespace gr::nru::harq {

downlink_model::downlink_model(const link_config& config, std::uint64_t seed, unsigned rnti)
    : d_errors(config.errors), d_seed(seed), d_rnti(rnti)
{
    for (const auto& cell : config.rrc.cells)
        d_soft_bits.emplace_back(cell.processes);
}

bool downlink_model::misses_grant(std::int64_t first_slot) const
{
    return random_stream(d_seed, "harq grant", d_rnti, first_slot).chance(d_errors.missed_grant);
}

block_set downlink_model::decode(const tb_payload& payload,
                                 const tb_reception& reception,
                                 soft_bits& soft,
                                 fading& luck) const
{
    soft.stored &= ~reception.flushed;
    soft.corrupt &= ~reception.flushed;
    block_set decodes;
    for (unsigned block = 0; block < reception.code_blocks; ++block)
        if (payload.sent[block])
            decodes[block] = luck.next() >= (soft.stored[block] ? d_errors.combined_error_rate
                                                                : d_errors.block_error_rate);
    // A corrupt copy that is not flushed spoils one retransmission, and is then outweighed.
    decodes &= ~(payload.preempted | soft.corrupt);
    soft.corrupt = (soft.corrupt & ~payload.sent) | payload.preempted;
    soft.stored |= payload.sent;
    return decodes;
}

std::optional<per_tb<bool>> downlink_model::deliver(const transmission& sent, ue& ue)
{
    assignment dci = sent.dci;
    per_tb<soft_bits>& buffers = d_soft_bits[dci.cell][dci.process];
    for (unsigned tb = 0; tb < dci.tb_count; ++tb)
        buffers[tb].is_stale = buffers[tb].is_stale || sent.payloads[tb].is_first;

    random_stream random(d_seed, "harq downlink", d_rnti * max_cells + dci.cell, dci.slot);
    if (dci.kind != assignment_kind::sps_pdsch && random.chance(d_errors.missed_dci))
        return std::nullopt;

    fading luck(random, d_errors.error_correlation);
    for (unsigned tb = 0; tb < dci.tb_count; ++tb) {
        soft_bits& soft = buffers[tb];
        const tb_reception reception = ue.interpret(dci, tb);
        if (reception.is_new)
            soft.is_stale = soft.is_decoded = false;
        dci.tbs[tb].decodes = decode(sent.payloads[tb], reception, soft, luck);
        // A UE that missed a whole packet takes the next for the one before. It then acknowledges
        // that again, or mixes the two.
        dci.tbs[tb].crc_fails =
            !soft.is_decoded && (soft.is_stale || random.chance(d_errors.tb_crc_error_rate));
    }

    const per_tb<tb_result> results = ue.detect(dci);
    per_tb<bool> has_packet{};
    for (unsigned tb = 0; tb < dci.tb_count; ++tb) {
        buffers[tb].is_decoded = results[tb].ack;
        has_packet[tb] = results[tb].ack && !buffers[tb].is_stale;
    }
    return has_packet;
}

} // namespace gr::nru::harq
