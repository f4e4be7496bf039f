#pragma once

#include "harq/link_statistics.h"
#include "harq/scheduler.h"

#include <set>

namespace gr::nru::harq {

/// Follows each packet at both ends, and counts what becomes of it.
class packet_ledger
{
public:
    packet_ledger(const config& config, loop mode);

    /// `has_packet` is what downlink_model::deliver() returned.
    void
    note_sent(const transmission& sent, const per_tb<bool>& has_packet, link_statistics& counts);
    void note_verdict(const verdict& verdict, std::int64_t slot, link_statistics& counts);
    void note_finished(const packet_place& place, link_statistics& counts);

    /// The schedule restarts, and drops the packets that it holds.
    void abandon_all(link_statistics& counts);

private:
    struct packet {
        bool is_held = false;
        bool is_delivered = false;
        bool is_acknowledged = false;
        /// The slot of its latest PDSCH, until that has a verdict.
        std::optional<std::int64_t> unanswered_slot;
    };

    loop d_mode;
    std::vector<std::vector<per_tb<packet>>> d_packets;
    /// The slots of this epoch's SPS releases that are not acknowledged; a slot has at most one.
    std::set<std::int64_t> d_open_releases;
};

} // namespace gr::nru::harq
