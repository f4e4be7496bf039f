#pragma once

#include "radio/fault.h"

#include <map>
#include <string>

namespace gr::nru::radio {

/// What a live run counts beside its scoreboard.
class summary
{
public:
    /// It shows the counts of the directions in use.
    summary(bool transmits, bool receives) : d_transmits(transmits), d_receives(receives) {}

    void add_result(const std::string& status) { ++d_statuses[status]; }
    void add_fault(fault_kind kind, std::uint64_t samples);
    void add_decision(const std::string& reason, bool is_granted, double age_us);
    void add_audit(const std::string& found) { ++d_audits[found]; }
    void set_bursts(std::uint64_t count) { d_bursts = count; }

    std::string json() const;
    std::string text() const;

private:
    using counts = std::map<std::string, std::uint64_t>;

    std::uint64_t faults(fault_kind kind) const { return d_faults[static_cast<int>(kind)]; }
    double mean_age_us() const { return d_age_sum_us / d_aged; }

    bool d_transmits;
    bool d_receives;
    counts d_statuses;
    std::uint64_t d_bursts = 0;
    std::array<std::uint64_t, fault_kinds.size()> d_faults{};
    std::uint64_t d_missing_samples = 0;

    counts d_reasons;
    counts d_audits;
    /// Of the bursts that were let through on the strength of sensing.
    std::uint64_t d_aged = 0;
    double d_age_sum_us = 0;
    double d_max_age_us = 0;
};

} // namespace gr::nru::radio
