#pragma once

#include "pucch/sharing.h"
#include "trial/config.h"
#include "trial/uplink.h"

namespace gr::nru {

/// In any 1 MHz.
constexpr double default_psd_limit_dbm = 10;

/// One UE's PUCCH or PUSCH in figures. Of several candidates it is the first, and of a live
/// codebook the resource under `pucch` with its largest payload.
struct channel_summary {
    const ue_config* ue = nullptr;
    channel_kind channel = channel_kind::pucch;
    allocation where;
    /// UCI with its scheduling request, or the transport block.
    unsigned payload_bits = 0;
    unsigned crc_bits = 0;
    /// Zero for formats 0 and 1.
    unsigned coded_bits = 0;

    double papr_db = 0;
    double cubic_metric_db = 0;
    double occupied_bandwidth_hz = 0;
    double psd_limit_dbm = 0;
    double max_power_dbm = 0;

    /// The other UEs that may be on the same resource elements in the same slot.
    std::vector<std::pair<unsigned, pucch::sharing>> neighbours;

    std::optional<double> code_rate() const;
};

/// The trial must outlive the result.
std::vector<channel_summary> summarise_channels(const trial_config& trial, double psd_limit_dbm);

/// The line that `nru check --json` prints.
std::string to_json(const channel_summary& summary);

} // namespace gr::nru
