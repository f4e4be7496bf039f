#pragma once

#include "pusch/geometry.h"

#include <map>

namespace gr::nru::pusch {

/// What the gNB has scheduled in one slot. Both ends know it; no PDCCH is sent.
struct grant {
    unsigned process = 0;
    /// Toggles with each new transport block of the process.
    bool ndi = false;
    /// The transport block's earlier transmissions, not counting repetitions.
    unsigned transmission = 0;
    unsigned repetition = 0;
    unsigned rv = 0;
    /// The groups that are sent.
    cbg_mask cbgti = ~cbg_mask();
    /// The groups whose soft bits the receiver forgets before it combines.
    cbg_mask flush;
    /// The slot in which the transport block was first scheduled, which identifies it.
    slot_index first_slot = 0;

    bool new_data() const { return transmission == 0 && repetition == 0; }
};

/// What the scheduler learns from the receiver about one slot.
struct outcome {
    /// Whether a PUSCH was found, and went into the soft buffer.
    bool detected = false;
    /// The groups decoded so far, in this or an earlier transmission.
    cbg_mask decoded;
    /// The groups that interference hit in this slot.
    cbg_mask interfered;
};

/// With an open loop each transport block is sent `max_transmissions` times, whatever became of it.
enum class harq_loop { open, closed };

/// The scheduler of one UE's PUSCH. Each party runs a replica, and all decide alike.
///
/// The processes take the occasions in turn. With an open loop, a grant is a function of its slot
/// alone. With a closed loop, it depends on the outcomes of slots at least two before its own.
class harq_entity
{
public:
    /// A closed loop starts with the first bundle of repetitions that begins at or after
    /// `first_slot`.
    harq_entity(const carrier& carrier,
                const config& config,
                harq_loop loop,
                slot_index first_slot = 0);

    /// Nothing if the slot has no occasion, or if the only process still waits for its outcome.
    /// With a closed loop, slots may be skipped but must not go back, and an outcome that is due
    /// and has not been reported counts as nothing detected.
    std::optional<grant> grant_for(slot_index slot);

    /// May come at any time before it is due, also before grant_for() of its own slot.
    void report(slot_index slot, const outcome& outcome);

private:
    struct process {
        /// For the first repetition of its latest bundle.
        std::optional<grant> latest;
        slot_index latest_slot = 0;
        /// The place in the RV sequence, which does not move on if nothing arrived.
        unsigned rv_step = 0;
    };

    slot_index first_slot_of(std::uint64_t bundle) const;
    unsigned rv_of(unsigned rv_step, unsigned repetition) const;
    grant blind_grant(std::uint64_t bundle) const;
    void schedule(std::uint64_t bundle);
    outcome take_outcomes(slot_index first_slot);

    config d_config;
    cbg_mask d_all_cbgs;
    /// Without retransmissions there is no loop to close.
    bool d_closed;
    /// Slots from one bundle of repetitions to the next.
    unsigned d_spacing;
    std::uint64_t d_first_bundle;
    std::uint64_t d_next_bundle;
    std::vector<process> d_processes;
    std::map<slot_index, outcome> d_outcomes;
};

/// Fills `bits`, which has the transport block's size.
void fill_transport_block(std::uint64_t seed,
                          unsigned rnti,
                          slot_index first_slot,
                          bit_vector& bits);

/// The CG-UCI that announces a grant, with no COT sharing (TS 38.212 table 6.3.2.1.3-1).
/// Empty without a configured grant.
bit_vector cg_uci_of(const config& config, const grant& grant);

} // namespace gr::nru::pusch
