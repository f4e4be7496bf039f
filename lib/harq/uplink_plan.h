#pragma once

#include "harq/codebook_writer.h"
#include "harq/link_config.h"

namespace gr::nru::harq {

/// The schedule restarts at every multiple of this many slots, so that it can be joined anywhere.
constexpr std::int64_t epoch_slots = 10240;

/// The slots where slot mod `period` = `offset`.
struct pucch_slots {
    unsigned period = 1;
    unsigned offset = 0;
};

/// A PUSCH begins where slot mod `period` = `offset`, and takes `repetitions` slots.
struct pusch_slots {
    unsigned period = 1;
    unsigned offset = 0;
    unsigned repetitions = 1;
    bool configured_grant = false;
    /// In time, where both are in one slot.
    bool overlaps_pucch = true;
};

/// Where a UE can send feedback. Without a PUCCH, all of it goes on the PUSCH.
struct uplink_plan {
    std::optional<pucch_slots> pucch;
    std::optional<pusch_slots> pusch;
    /// The most HARQ-ACK bits of one slot, on either channel.
    unsigned capacity = 0;

    bool has_pucch_in(std::int64_t slot) const;
    /// From 0. Absent if the slot has no PUSCH.
    std::optional<unsigned> repetition_in(std::int64_t slot) const;
    /// Whether feedback that is due in this slot goes on the PUSCH.
    bool is_on_pusch(std::int64_t slot) const;
    /// Whether a UL DAI sizes it.
    bool has_ul_dai_in(std::int64_t slot) const;
};

/// The slot in which the gNB asks for the feedback on a PDSCH: the first that K1 can reach.
std::optional<std::int64_t>
feedback_slot_for(const config& config, const uplink_plan& plan, std::int64_t pdsch_slot);

/// The tightest bundling that the UE can apply on a channel.
bundling tightest_bundling(const config& config, bool is_on_pusch);

/// Throws bad_key, for a key of `uci.harq`, if nothing can be scheduled or a codebook cannot fit.
void validate(const link_config& config, const uplink_plan& plan);

/// No codebook that the gNB expects is longer. It is at most the capacity.
unsigned largest_codebook(const link_config& config, const uplink_plan& plan);

} // namespace gr::nru::harq
