#pragma once

#include "carrier/carrier.h"
#include "support/field.h"

namespace gr::nru::sync {

enum class mode { aligned, blind, beacon };

/// The words of the key `mode`, the default first.
const choices<mode>& mode_names();

/// Where the beacon goes. What is left open is chosen so that it keeps clear of the UEs.
struct beacon_config {
    /// The beacon comes once in this many frames.
    unsigned period_frames = 1;
    /// Within the frame.
    std::optional<unsigned> slot;
    std::optional<unsigned> start_symbol;
    std::optional<unsigned> symbols;
    std::optional<unsigned> rb_set;
    std::vector<unsigned> interlaces;
};

struct config {
    sync::mode mode = mode::aligned;
    beacon_config beacon;
};

/// Reads the `sync` section of a trial. The beacon's keys are read in every mode.
config read_config(const field& value, const carrier& carrier);

} // namespace gr::nru::sync
