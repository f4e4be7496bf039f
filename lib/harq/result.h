#pragma once

#include "harq/dci.h"

#include <memory>

namespace gr::nru::harq {

struct tb_result {
    bool ack = false;
    bool ndi = false;
    /// The CBGs that the TB has, and those that are acknowledged.
    unsigned cbg_count = 0;
    cbg_mask cbg_acks = 0;
};

struct result;

/// A result is shared by its feedback slot, its PDSCH group and its HARQ process.
using result_ptr = std::shared_ptr<result>;
using result_list = std::vector<result_ptr>;

/// What the UE has to say about one assignment. Retransmissions do not change it.
struct result : report_fields {
    unsigned tb_count = 0;
    per_tb<tb_result> tbs;
    bool has_cbgs = false;

    /// Counts the DCIs, by slot and then by cell.
    std::uint64_t order = 0;
    /// Its feedback slot, once it has one.
    std::optional<std::int64_t> due;
    bool reported = false;
    /// For sps_position::per_group: the SPS results of that slot.
    result_list sps_due_with_it;

    /// The NFI that this DCI gives for a group, if any.
    std::optional<bool> nfi_of(unsigned pdsch_group) const
    {
        return pdsch_group == group ? nfi : other_nfi;
    }
};

/// All that is due in one slot.
struct occasion {
    /// By slot, then by cell.
    result_list dcis;
    /// By cell, then by slot (9.1.2).
    result_list sps;
};

} // namespace gr::nru::harq
