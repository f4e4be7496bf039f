#pragma once

#include "sim/sweep.h"
#include "trial/channel_summary.h"

namespace gr::nru::study {

/// What is measured at each point of a comparison, and how.
struct method {
    std::vector<std::string> figures;
    /// Unset pools the counts of all UEs, and takes the waveform of the first.
    std::optional<unsigned> rnti;
    /// Unset is a UE's PUCCH if it has one.
    std::optional<channel_kind> channel;
    std::uint64_t trials = 2000;
    /// Without it the receiver is scored while it still learns.
    bool warms_up = true;

    /// The rate whose SNR is searched for, and its value there.
    const rate_definition* target_rate = nullptr;
    double target = 0;

    double psd_limit_dbm = default_psd_limit_dbm;
    double ue_power_dbm = 23;
};

struct variant {
    std::string name;
    /// Each as "KEY: VALUE".
    std::vector<std::string> changes;
    /// One for each point of the sweep.
    std::vector<trial_config> trials;
};

/// Values from elsewhere, shown beside the measured ones.
struct reference {
    std::string name;
    std::string figure;
    /// One for each point of the sweep.
    std::vector<double> values;
};

/// Every variant at every point of one sweep.
struct comparison {
    std::string title;
    std::string description;
    study::method method;
    sim::sweep sweep{ {} };
    std::vector<variant> variants;
    std::optional<study::reference> reference;

    std::size_t points() const { return variants.size() * sweep.size(); }
};

/// A validated study. docs/studies.md describes the file.
struct config {
    /// The file's name, without its folder and ending.
    std::string name;
    std::string title;
    std::string description;
    std::vector<comparison> comparisons;
};

/// Builds every trial, so that nothing is refused later. The overrides, each KEY=VALUE, come before
/// those of the variants and the sweep. Throws bad_input.
config read_study(const document& text, const std::vector<std::string>& overrides = {});

} // namespace gr::nru::study
