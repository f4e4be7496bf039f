#pragma once

#include "support/types.h"

#include <optional>

namespace gr::nru {
class section;
}

namespace gr::nru::channel {

enum class model { awgn, tdla30, tdlb100, tdlc300 };

struct tap {
    double delay_seconds;
    double power;
};

/// TS 38.104 G.2.1.1, scaled to a total power of 1.
std::vector<tap> delay_profile(model model);

struct config {
    /// A second delay profile, from a slot on.
    struct change {
        slot_index slot;
        channel::model model;
    };

    channel::model model = model::awgn;
    std::optional<change> then;
    double doppler_hz = 0;
    /// Draws the fading anew in every slot, instead of letting it evolve.
    bool redraw_each_slot = false;
    /// Per antenna and occupied resource element (TS 38.104 8.1.1). None means no noise.
    std::optional<double> snr_db;
    unsigned antennas = 1;
    double timing_offset_us = 0;
    double cfo_hz = 0;

    bool fades() const { return model != model::awgn || then; }
};

constexpr double max_snr_db = 100;

/// The keys of a trial's `channel` section that read_config() reads.
std::vector<std::string> config_keys();

config read_config(const section& keys);

} // namespace gr::nru::channel
