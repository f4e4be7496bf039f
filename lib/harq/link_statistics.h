#pragma once

#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

namespace gr::nru::harq {

/// Counts over a run. A packet is one TB. docs/harq.md defines each.
struct link_statistics {
    std::uint64_t codebooks_expected = 0;
    std::uint64_t codebooks_received = 0;
    std::uint64_t codebooks_withheld = 0;
    std::uint64_t codebooks_unsendable = 0;
    std::uint64_t one_shot_codebooks = 0;
    std::uint64_t size_mismatches = 0;
    std::uint64_t channel_mismatches = 0;
    std::uint64_t bits_spent = 0;

    std::uint64_t dcis = 0;
    std::uint64_t dci_bits = 0;
    std::uint64_t missed_dcis = 0;
    std::uint64_t missed_grants = 0;
    std::uint64_t releases = 0;
    std::uint64_t releases_acknowledged = 0;

    std::uint64_t packets = 0;
    std::uint64_t delivered_packets = 0;
    std::uint64_t lost_packets = 0;
    std::uint64_t abandoned_packets = 0;
    std::uint64_t retransmissions = 0;
    std::uint64_t needless_retransmissions = 0;
    std::uint64_t code_blocks_resent = 0;
    std::uint64_t false_acks = 0;
    std::uint64_t false_nacks = 0;

    /// The transmissions of packets that got a verdict, and the slots that they waited for it.
    std::uint64_t verdicts = 0;
    std::uint64_t feedback_delay_sum = 0;
    std::uint64_t feedback_delay_max = 0;

    /// In slots; 0 before the first verdict.
    double mean_feedback_delay() const;

    /// Every count under its member's name, for a report.
    std::vector<std::pair<std::string_view, std::uint64_t>> counts() const;
};

} // namespace gr::nru::harq
