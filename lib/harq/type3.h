#pragma once

#include "harq/codebook_writer.h"

#include <deque>

namespace gr::nru::harq {

/// The latest results of every HARQ process, which a one-shot request collects (9.1.4).
class process_results
{
public:
    explicit process_results(const config& config);

    void add(const result_ptr& pdsch) { d_unready.push_back(pdsch); }

    /// Takes in the PDSCHs that are decoded by this slot.
    void advance(std::int64_t slot);

    bool has_unready_pdsch() const { return !d_unready.empty(); }

    /// The Type-3 codebook. `dcis` are due in its slot; only the SPS releases matter.
    void write(codebook_writer& writer, const result_list& dcis) const;

private:
    unsigned d_processing_slots;
    std::deque<result_ptr> d_unready;
    /// By cell and process: the PDSCH that last carried each TB.
    std::vector<std::vector<per_tb<result_ptr>>> d_latest;
};

} // namespace gr::nru::harq
