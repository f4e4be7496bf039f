#pragma once

#include "harq/codebook_writer.h"

namespace gr::nru::harq {

/// A total DAI from outside a sub-codebook, which replaces that of its last DCI.
struct final_total {
    unsigned value = dai_modulus;
    /// Without any DCI, 4 means no positions instead of four (9.1.3.2).
    bool four_may_be_none = false;
};

using final_totals = per_subcodebook<std::optional<final_total>>;

/// Both sub-codebooks of one run of DAIs (9.1.3.1). `sps` closes the TB one.
void write_subcodebooks(codebook_writer& writer,
                        const result_list& dcis,
                        const result_list& sps,
                        const final_totals& totals,
                        std::optional<std::uint8_t> group);

/// The dynamic codebook of a slot (9.1.3.1, 9.1.3.2).
void write_type2(codebook_writer& writer,
                 const result_list& dcis,
                 const result_list& sps,
                 const uplink_dais& ul_dais);

} // namespace gr::nru::harq
