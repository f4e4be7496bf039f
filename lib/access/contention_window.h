#pragma once

#include "access/config.h"

#include <deque>

namespace gr::nru::access {

/// A row of TS 37.213 table 4.2.1-1.
struct priority_class {
    /// m_p.
    unsigned defer_slots = 0;
    unsigned min_window = 0;
    unsigned max_window = 0;
    nanoseconds max_occupancy{};
};

priority_class priority_class_of(const config& config);

/// HARQ feedback for one PUSCH, explicit or implied by a grant.
struct pusch_feedback {
    slot_index slot = 0;
    /// Of one transport block, or of its code block groups.
    unsigned acks = 0;
    unsigned nacks = 0;
    bool per_code_block_group = false;
};

/// CW_p on one channel (TS 37.213 4.2.2.2 and 4.2.2.3).
class contention_window
{
public:
    explicit contention_window(const config& config);

    /// A PUSCH was sent in the occupancy that began at `occupancy_start`. It is `whole` if it used
    /// all its symbols.
    void note_pusch(slot_index slot, nanoseconds occupancy_start, nanoseconds end, bool whole);

    /// Feedback counts only if its PUSCH lies in a reference duration.
    void note_feedback(const pusch_feedback& feedback);

    /// Adjusts the window, and returns it for drawing the counter of a burst at `start`.
    unsigned use(nanoseconds start, bool is_retransmission);

private:
    /// The reference duration of one occupancy.
    struct reference {
        nanoseconds start{};
        nanoseconds end{};
        nanoseconds burst_end{};
        slot_index first_slot = 0;
        slot_index last_slot = 0;
        bool is_complete = false;
        bool is_after_update = true;

        bool has_feedback = false;
        bool has_block_ack = false;
        unsigned group_acks = 0;
        unsigned groups = 0;
    };

    bool is_feedback_overdue(nanoseconds now) const;
    void update(bool success);

    priority_class d_class;
    unsigned d_max_uses;
    /// T_A.
    nanoseconds d_least_wait;

    unsigned d_window;
    unsigned d_uses_of_max = 0;
    std::deque<reference> d_references;
    /// The start of the last occupancy whose feedback was used.
    nanoseconds d_settled = nanoseconds::min();
};

} // namespace gr::nru::access
