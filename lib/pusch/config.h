#pragma once

#include "pusch/frequency_allocation.h"
#include "pusch/mcs.h"
#include "support/field.h"

#include <array>

namespace gr::nru::pusch {

enum class mapping_type { a, b };

/// What hops in the DM-RS under transform precoding (TS 38.211 6.4.1.1.1.2).
enum class dmrs_hopping { neither, group, sequence };

/// How a PUSCH that starts late fits into the symbols that are left.
enum class late_start { rate_matching, puncturing };

/// Which of the retransmitted CBGs the gNB flushes first.
enum class flush_policy { never, interfered, always };

/// Single-symbol DM-RS of type 1, on port 0.
struct dmrs_config {
    unsigned additional_position = 1;
    unsigned type_a_position = 2;
    /// The CDM groups without data.
    unsigned cdm_groups = 2;
    /// N_ID, or with transform precoding n_ID^RS.
    unsigned scrambling_id = 0;
    unsigned n_scid = 0;
    dmrs_hopping hopping = dmrs_hopping::neither;
};

struct harq_config {
    unsigned processes = 8;
    unsigned max_transmissions = 1;
    std::vector<unsigned> rv_sequence{ 0, 2, 3, 1 };
    /// 0: the transport block is retransmitted whole.
    unsigned max_cbgs = 0;
    flush_policy flush = flush_policy::never;
};

struct uci_config {
    /// Rows of TS 38.213 table 9.3-1, for up to 2, up to 11, and more HARQ-ACK bits.
    std::array<unsigned, 3> beta_offsets{ 11, 11, 11 };
    unsigned cg_uci_beta_offset = 11;
    unsigned scaling_percent = 100;
    unsigned cot_sharing_bits = 0;
};

/// One UE's PUSCH. docs/pusch.md explains the keys.
struct config {
    frequency_allocation frequency;
    interlace_field fdra_field = interlace_field::riv;

    mapping_type mapping = mapping_type::a;
    unsigned start_symbol = 0;
    unsigned symbols = 14;
    /// Further starting positions after `start_symbol`, ascending.
    std::vector<unsigned> late_start_symbols;
    late_start late_start_mode = late_start::rate_matching;

    mcs_table table = mcs_table::qam64;
    unsigned mcs = 20;
    unsigned overhead = 0;
    bool limited_buffer = false;
    bool transform_precoding = false;
    unsigned data_scrambling_id = 0;
    dmrs_config dmrs;

    unsigned period_slots = 1;
    unsigned offset_slots = 0;
    unsigned repetitions = 1;
    bool configured_grant = false;
    harq_config harq;
    uci_config uci;

    unsigned end_symbol() const { return start_symbol + symbols; }

    /// `start_symbol`, then the late ones.
    std::vector<unsigned> starting_positions() const
    {
        std::vector<unsigned> all{ start_symbol };
        all.insert(all.end(), late_start_symbols.begin(), late_start_symbols.end());
        return all;
    }

    /// Whether the slot holds a transmission occasion.
    bool has_occasion(slot_index slot) const
    {
        return slot >= offset_slots && (slot - offset_slots) % period_slots < repetitions;
    }

    /// TS 38.212 table 6.3.2.1.3-1; 0 without a configured grant.
    unsigned cg_uci_bits() const { return configured_grant ? 7 + uci.cot_sharing_bits : 0; }
};

/// Throws bad_key for keys that are each in range, but impossible together.
void validate(const carrier& carrier, const config& config);

/// Reads and validates a UE's `pusch` section.
config read_config(const field& value, const carrier& carrier);

} // namespace gr::nru::pusch
