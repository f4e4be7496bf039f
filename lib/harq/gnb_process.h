#pragma once

#include "harq/dai_counter.h"
#include "harq/dci_fields.h"
#include "harq/transmission.h"
#include "harq/verdict.h"
#include "support/random.h"

namespace gr::nru::harq {

/// The gNB's side of one HARQ process.
class gnb_process
{
public:
    enum class state { idle, waiting, to_resend };

    /// Both references must outlive it. It adds to `finished` each packet that it lets go of.
    gnb_process(const link_config& config,
                unsigned cell,
                unsigned number,
                std::vector<packet_place>& finished);

    state current() const { return d_state; }
    std::int64_t sent_slot() const { return d_sent_slot; }
    dai_counter::group_run run() const { return d_run; }
    bool is_overdue() const { return d_state == state::waiting && d_silences > 0; }
    bool is_untimed() const { return d_state == state::waiting && !d_due; }
    bool is_due_in(std::int64_t slot) const { return d_state == state::waiting && d_due == slot; }

    /// Adds the PDSCH to an assignment whose kind, slot, K1 and format are set. An SPS PDSCH
    /// displaces what the process holds.
    void transmit(transmission& made, dai_counter::group_run run, random_stream& random);

    void set_due(std::int64_t slot) { d_due = slot; }
    /// A verdict on an earlier PDSCH of this process is ignored.
    void apply(const verdict& verdict);
    /// Feedback on the latest PDSCH was expected, and did not come.
    void note_silence();
    /// Takes the latest PDSCH to have failed.
    void stop_waiting();

private:
    struct packet {
        bool is_held = false;
        bool ndi = false;
        unsigned mcs = 0;
        unsigned code_blocks = 0;
        unsigned transmissions = 0;
        /// Absent: all of them.
        std::optional<cbg_mask> failed_cbgs;
        bool was_preempted = false;
    };

    void take_new_packet(packet& held, random_stream& random) const;
    void fill(transmission& made, unsigned tb, const tb_intent& signalled);
    void preempt(transmission& made, random_stream& random);
    void finish(unsigned tb);

    const link_config* d_config;
    std::vector<packet_place>* d_finished;
    unsigned d_cell;
    unsigned d_number;

    state d_state = state::idle;
    per_tb<packet> d_packets;
    unsigned d_tb_count = 0;
    std::int64_t d_sent_slot = -1;
    std::optional<std::int64_t> d_due;
    dai_counter::group_run d_run;
    unsigned d_cbgs_per_tb = 0;
    bool d_was_sps = false;
    bool d_is_answered = false;
    unsigned d_silences = 0;
};

} // namespace gr::nru::harq
