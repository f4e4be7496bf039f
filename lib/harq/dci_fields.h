#pragma once

#include "harq/dci.h"

namespace gr::nru::harq {

/// Code blocks `first` up to, but without, `first + count`.
block_set block_range(unsigned first, unsigned count);

constexpr cbg_mask first_cbgs(unsigned count) { return (1U << count) - 1; }

/// How the code blocks of a TB form CBGs (TS 38.214 5.1.7.1).
class cbg_layout
{
public:
    cbg_layout(unsigned code_blocks, unsigned max_cbgs);

    unsigned count() const { return d_count; }
    block_set blocks_of(cbg_mask cbgs) const;
    /// The CBGs that lie wholly in `blocks`.
    cbg_mask cbgs_within(const block_set& blocks) const;

private:
    block_set blocks_of_one(unsigned cbg) const;

    unsigned d_code_blocks;
    unsigned d_count;
};

/// The most CBGs that each TB of this PDSCH can have; 0 if it is reported per TB (9.1.1).
unsigned cbgs_per_tb(const config& config, const assignment& pdsch);

/// The sub-codebook whose DAI counts this DCI (9.1.3.1).
subcodebook subcodebook_of(const config& config, const report_fields& dci);

/// The width of the CBGTI field on a cell.
unsigned cbgti_bits(const config& config, unsigned cell);

/// What a DCI's NDI, CBGTI and CBGFI say about one TB (TS 38.214 5.1.7.2).
struct tb_signal {
    /// Absent: the DCI has none for this TB.
    std::optional<bool> ndi;
    /// The stored NDI holds, in place of the absent one.
    bool keeps_ndi = false;
    /// Absent: the whole TB.
    std::optional<cbg_mask> cbgs;
    /// `cbgs` holds even if the data is new.
    bool cbgs_bind_new_data = false;
    /// Earlier copies of the transmitted CBGs are not to be combined.
    bool flush = false;
};

tb_signal read_tb_signal(const config& config, const assignment& dci, unsigned tb);

/// What the gNB wants to do with one TB.
struct tb_intent {
    bool ndi = false;
    bool is_new = true;
    /// Absent: the whole TB.
    std::optional<cbg_mask> cbgs;
    bool flush = false;
};

/// Sets a DCI's NDI, CBGTI and CBGFI. Where the signalling cannot express the intents, it widens
/// them to what it can, and returns what is then to be transmitted.
per_tb<tb_intent>
write_tb_signals(const config& config, per_tb<tb_intent> intents, assignment& dci);

/// The width of the FDRA field for a BWP of 51 PRBs (TS 38.212 7.3.1.2.2).
unsigned fdra_bits(resource_allocation allocation);

/// The FDRA value by which a one-shot request schedules no PDSCH (9.1.4).
unsigned reserved_fdra(resource_allocation allocation);
bool is_reserved_fdra(resource_allocation allocation, unsigned fdra);

// TS 38.214 Table 5.1.3.1-1. Its last three rows give no code rate, and the TB keeps its size.
constexpr unsigned first_modulation_only_mcs = 29;
constexpr bool is_modulation_only(unsigned mcs) { return mcs >= first_modulation_only_mcs; }
unsigned modulation_order(unsigned mcs);
unsigned modulation_only_mcs(unsigned mcs);

} // namespace gr::nru::harq
