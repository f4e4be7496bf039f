#pragma once

#include "trial/schedule.h"
#include "trial/score.h"

namespace gr::nru {

/// Compares the results of one UE on one channel with what it sent.
class tally
{
public:
    /// The trial must outlive it.
    tally(const trial_config& trial, const ue_config& ue, channel_kind channel);

    void add(const uplink& sent, const expectation& expected, const occasion_result& result);

    /// Forgets the counts so far.
    void reset() { d_counts = {}; }

    score to_score() const;

private:
    enum counter {
        occasions,
        lost,
        wanted,
        withheld,
        sent,
        silent,
        block_errors,
        undetected_errors,
        false_alarms,
        sent_with_ack,
        acks_sent,
        acks_missed,
        sent_with_nack,
        nacks_sent,
        nacks_to_ack,
        silent_with_bits,
        silent_bits,
        silent_acks,
        // PUCCH only.
        srs_sent,
        srs_missed,
        false_srs,
        // PUSCH only.
        grants,
        blocks,
        blocks_delivered,
        bits_delivered,
        cbgs_sent,
        late_starts,
        uci_sent,
        uci_errors,
        cg_uci_sent,
        cg_uci_errors,
        counter_count
    };

    void add_silence(unsigned expected_bits, const occasion_result& result);
    void add_bits(const bit_vector& bits, const bit_vector* received);
    bool add_pusch(const uplink& sent, const occasion_result& result);

    const trial_config& d_trial;
    const ue_config& d_ue;
    channel_kind d_channel;
    std::array<std::uint64_t, counter_count> d_counts{};
    bit_vector d_transport_block;
    /// By HARQ process: the first slot of the block that it last delivered.
    std::map<unsigned, slot_index> d_delivered;
};

} // namespace gr::nru
