#pragma once

#include "harq/pdsch_groups.h"
#include "harq/soft_buffer.h"
#include "harq/type3.h"

#include <map>

namespace gr::nru::harq {

/// The UE's side of HARQ-ACK feedback: it is told what it detects, and answers what it sends.
///
/// Calls come in the order of their slots, with cells, processes and TB counts that the
/// configuration has. Fields that a DCI's format or the configuration lacks are ignored.
class ue
{
public:
    explicit ue(config config);

    /// What it would flush and combine if it detected this PDSCH next.
    tb_reception interpret(const assignment& pdsch, unsigned tb) const;

    /// Returns the results of the PDSCH's TBs.
    per_tb<tb_result> detect(const assignment& detected);
    void detect(const pusch& granted);

    /// The slot's feedback, valid until the next call. `pucch_capacity` matters only to
    /// cbg_bundling::over_capacity.
    const feedback& report(std::int64_t slot, std::optional<unsigned> pucch_capacity = {});

    /// The feedback that report() has just given passed LBT, so its results count as reported.
    void confirm_sent();

private:
    soft_buffer& buffer_of(const result& pdsch) { return d_buffers[pdsch.cell][pdsch.process]; }

    void advance(std::int64_t slot);
    void file_arrivals();
    void give_timing(const result& dci);
    void close(occasion& due);
    void write_codebook(const occasion& due, bundling bundled, const uplink_dais& ul_dais);

    config d_config;
    std::vector<std::vector<soft_buffer>> d_buffers;
    pdsch_groups d_groups;
    process_results d_processes;

    std::int64_t d_slot = 0;
    /// This slot's DCIs, until they can be put in the order of their cells.
    result_list d_arrivals;
    std::vector<pusch> d_puschs;
    std::uint64_t d_dci_count = 0;
    per_group<result_list> d_untimed;
    std::map<std::int64_t, occasion> d_occasions;
    /// The slot of the latest SPS PDSCH whose feedback slot has passed.
    std::int64_t d_latest_passed_sps = -1;

    feedback d_feedback;
    std::vector<result*> d_contained;
};

} // namespace gr::nru::harq
