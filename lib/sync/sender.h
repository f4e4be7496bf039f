#pragma once

#include "sync/uplink.h"

namespace gr::nru::sync {

/// What is known of one way to transmit, whatever the payload.
struct signature {
    /// A symbol with known values.
    struct row {
        unsigned symbol;
        unsigned hop;
        /// The rows of a group see the same channel. Format 1's data has its own, since the
        /// payload turns it.
        unsigned group;
    };
    static constexpr unsigned max_groups = 4;

    allocation where;
    std::vector<row> rows;
    /// The subcarriers of each PRB that hold known values.
    std::vector<unsigned> comb;
    /// Format 0 has a sequence for each payload.
    unsigned variants = 1;
    /// Of unit magnitude: by slot of the frame, variant, row, PRB and tooth of the comb.
    aligned_vector<cfloat> values;
    /// Each PRB by itself looks alike in every slot, up to a phase: format 2 with a cover code of 4
    /// has one DM-RS value in it. Only the phases from PRB to PRB then tell the slot number.
    bool hides_slot_number = false;

    unsigned prb_count() const { return where.hops[0].prbs.size(); }
    const prb_list& prbs(unsigned row) const { return where.hops[rows[row].hop].prbs; }

    const cfloat* row_values(unsigned slot_in_frame, unsigned variant, unsigned row) const
    {
        return &values[((slot_in_frame * variants + variant) * rows.size() + row) * prb_count() *
                       comb.size()];
    }
};

/// Sends at most one of its signatures on each occasion.
struct sender {
    periodicity occasions;
    std::vector<signature> signatures;
};

sender make_sender(const carrier& carrier, const known_pilots& pilots);
std::vector<sender> list_senders(const carrier& carrier, const uplink& uplink);

unsigned shortest_period(const std::vector<sender>& senders);

inline bool repeats_every_frame(const carrier& carrier, periodicity occasions)
{
    return carrier.slots_per_frame() % occasions.period == 0;
}

/// The slots that hold an occasion in some frame or other.
periodicity in_any_frame(const carrier& carrier, periodicity occasions);

} // namespace gr::nru::sync
