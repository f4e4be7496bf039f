#pragma once

#include "trial/config.h"

namespace gr::nru::study {

/// One key of a trial, as a study or the command line sets it.
struct change {
    std::string key;
    /// As YAML.
    std::string value;
    /// Where the study's file has the value. Null for --set.
    const node* origin = nullptr;
};

/// The value on one line.
std::string to_yaml(const node& value);

/// The simulated trial that the changes build from nothing, in their order. Throws bad_input, which
/// names the line of `file` that last set the faulty key, or `line` if none did.
trial_config
build_trial(const std::vector<change>& changes, const std::string& file, unsigned line);

} // namespace gr::nru::study
