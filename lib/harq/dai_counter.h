#pragma once

#include "harq/link_config.h"

namespace gr::nru::harq {

/// The gNB's account of the dynamic codebook that it is filling: its DAIs and, in enhanced
/// Type-2, its PDSCH groups and NFIs. It is small, so that a DCI can be tried out on a copy.
class dai_counter
{
public:
    /// A group between two changes of its NFI.
    struct group_run {
        unsigned group = 0;
        unsigned restarts = 0;
    };

    /// The configuration must outlive it.
    explicit dai_counter(const link_config& config) : d_config(&config) {}

    /// What is added from now on is due in this slot, which is not before the previous one.
    void aim_at(std::int64_t feedback_slot);

    void add_sps();
    /// Returns the DCI's counter DAI.
    unsigned add_dci(subcodebook part, bool is_timed);
    /// A DCI with an applicable K1 times those that had none.
    void give_timing();

    /// Each of these does nothing where it does not apply.
    void request_lost_group();
    void abandon_lost_group();
    void switch_group();

    /// Whether the feedback of a slot came through.
    void conclude(std::int64_t feedback_slot, bool is_received);

    bool has_dcis() const { return d_has_dcis; }
    bool is_timed() const { return d_is_timed; }
    /// DCI 1_0 counts in group 0, and needs a DCI 1_1 to lend it an NFI (9.1.3.3).
    bool accepts_fallback() const;
    group_run current_run() const { return { d_current, d_groups[d_current].restarts }; }
    /// Whether a run's results will be sent again, or can be asked for.
    bool is_recoverable(group_run run) const;
    bool is_lost(group_run run) const { return d_groups[run.group].state == report::lost; }

    /// The codebook is no longer than this.
    unsigned size_bound(const per_subcodebook<unsigned>& position_bits, bool has_ul_dai) const;

    /// Sets the fields of a DCI 1_1 that depend on all DCIs of its slot.
    void complete(assignment& dci) const;
    uplink_dais ul_dais() const;

private:
    enum class report { settled, awaited, lost };

    struct group {
        /// Its parity is the NFI.
        unsigned restarts = 0;
        per_subcodebook<unsigned> dcis{};
        report state = report::settled;
        /// Where it is awaited.
        std::optional<std::int64_t> feedback_slot;
        /// The UE will not send it there, since the last DCI is of the other group.
        bool is_passed_over = false;
        /// The latest slot in which one of its DCIs is due, and the SPS bits of that slot.
        std::int64_t latest_due = -1;
        unsigned sps_bits = 0;
    };

    group& own() { return d_groups[d_current]; }
    group& other() { return d_groups[1 - d_current]; }
    const group& other() const { return d_groups[1 - d_current]; }

    unsigned next_group() const;
    void open_group(unsigned index);
    per_subcodebook<unsigned> other_totals() const;

    const link_config* d_config;
    per_group<group> d_groups;
    unsigned d_current = 0;
    std::int64_t d_feedback_slot = -1;
    unsigned d_sps_bits = 0;
    bool d_has_dcis = false;
    bool d_is_timed = false;
    bool d_requests_both = false;
    bool d_sends_both = false;
};

} // namespace gr::nru::harq
