#include "harq/packet_ledger.h"

#include <algorithm>

namespace gr::nru::harq {

packet_ledger::packet_ledger(const config& config, loop mode) : d_mode(mode)
{
    for (const auto& cell : config.cells)
        d_packets.emplace_back(cell.processes);
}

void packet_ledger::note_sent(const transmission& sent,
                              const per_tb<bool>& has_packet,
                              link_statistics& counts)
{
    if (sent.dci.kind == assignment_kind::sps_release) {
        ++counts.releases;
        d_open_releases.insert(sent.dci.slot);
    }
    for (unsigned tb = 0; tb < sent.dci.tb_count; ++tb) {
        packet& own = d_packets[sent.dci.cell][sent.dci.process][tb];
        if (sent.payloads[tb].is_first) {
            own = {};
            own.is_held = true;
            ++counts.packets;
        } else {
            ++counts.retransmissions;
            counts.code_blocks_resent += sent.payloads[tb].sent.count();
            counts.needless_retransmissions += d_mode == loop::closed && own.is_delivered;
        }
        counts.delivered_packets += has_packet[tb] && !own.is_delivered;
        own.is_delivered = own.is_delivered || has_packet[tb];
        own.unanswered_slot = sent.dci.slot;
    }
}

void packet_ledger::note_verdict(const verdict& verdict, std::int64_t slot, link_statistics& counts)
{
    if (!verdict.process) {
        if (verdict.ack[0])
            counts.releases_acknowledged += d_open_releases.erase(verdict.slot);
        return;
    }
    for (unsigned tb = 0; tb < max_codewords; ++tb) {
        packet& own = d_packets[verdict.cell][*verdict.process][tb];
        if (own.unanswered_slot != verdict.slot)
            continue;
        own.unanswered_slot.reset();
        own.is_acknowledged = own.is_acknowledged || verdict.ack[tb];
        counts.false_acks += verdict.ack[tb] && !own.is_delivered;
        counts.false_nacks += !verdict.ack[tb] && own.is_delivered;
        const std::uint64_t delay = slot - verdict.slot;
        ++counts.verdicts;
        counts.feedback_delay_sum += delay;
        counts.feedback_delay_max = std::max(counts.feedback_delay_max, delay);
    }
}

void packet_ledger::note_finished(const packet_place& place, link_statistics& counts)
{
    packet& own = d_packets[place.cell][place.process][place.tb];
    if (d_mode == loop::closed) {
        counts.lost_packets += !own.is_delivered;
    } else {
        // The schedule ignores the feedback, so count what a gNB that heeded it would have done.
        counts.lost_packets += !own.is_delivered && own.is_acknowledged;
        counts.abandoned_packets += !own.is_delivered && !own.is_acknowledged;
        counts.needless_retransmissions += own.is_delivered && !own.is_acknowledged;
    }
    own = {};
}

void packet_ledger::abandon_all(link_statistics& counts)
{
    d_open_releases.clear();
    for (auto& cell : d_packets) {
        for (auto& process : cell) {
            for (packet& own : process) {
                counts.abandoned_packets += own.is_held && !own.is_delivered;
                own = {};
            }
        }
    }
}

} // namespace gr::nru::harq
