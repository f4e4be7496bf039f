#pragma once

#include "harq/config.h"
#include "support/field.h"

namespace gr::nru::harq {

/// The keys that read_config() takes.
std::vector<std::string> config_keys();

/// Reads the `harq` section of a script or a trial. Every key has a default.
config read_config(const section& harq);

/// A key of `variants` and its values, the standard's first.
struct variant_switch {
    std::string key;
    std::vector<std::string> values;
};

std::vector<variant_switch> variant_switches();

} // namespace gr::nru::harq
