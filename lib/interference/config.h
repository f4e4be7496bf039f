#pragma once

#include "access/config.h"

namespace gr::nru::interference {

/// A file to play as an interferer.
struct recording {
    /// As the trial gives it.
    std::string path;
    /// Empty, and absent, where the file itself says.
    std::string format;
    std::optional<double> sample_rate;
};

struct interferer {
    /// It acts on each of them independently.
    std::vector<unsigned> rb_sets = { 0 };
    /// The share of the time that it sends.
    double load = 0.5;
    /// Whole OFDM symbols of 4 us.
    unsigned burst_us = 1000;
    /// While it sends, at every antenna that hears it. Only a recording can go without, and then
    /// keeps its own level.
    std::optional<double> power_dbm = -52;
    /// Only the gNB hears it.
    bool hidden = false;
    /// Played in a loop, instead of bursts.
    std::optional<interference::recording> recording;
};

/// The key `channel.interference` of a trial.
struct config {
    std::vector<interferer> interferers;

    /// Without one, burst_schedule tells all that happens.
    bool has_recording() const;
};

config read_config(const field& value, const carrier& carrier);

} // namespace gr::nru::interference
