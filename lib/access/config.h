#pragma once

#include "carrier/carrier.h"
#include "support/field.h"

#include <chrono>

namespace gr::nru::access {

/// A duration, or an instant counted from the start of slot 0.
using nanoseconds = std::chrono::nanoseconds;

enum class access_type { none, type_1, type_2a, type_2b, type_2c, semi_static };

/// Type 1 for a burst on several RB sets (TS 37.213 4.2.1.0.4).
enum class multi_channel_access {
    /// Type 1 on every RB set.
    each,
    /// Type 1 on one that is drawn at random, and Type 2A on the others.
    one
};

/// The `lbt` section of a trial.
struct config {
    access_type type = access_type::none;
    /// Per 20 MHz.
    double threshold_dbm = -72;
    /// The antenna power of a signal whose mean |x|^2 is 1.
    double full_scale_dbm = -20;
    /// absenceOfAnyOtherTechnology.
    bool no_other_technology = false;

    unsigned priority_class = 1;
    /// K of TS 37.213 4.2.2.3.
    unsigned max_window_uses = 8;
    multi_channel_access multi_channel = multi_channel_access::each;
    /// The fixed frame period of semi-static access.
    nanoseconds frame_period = std::chrono::milliseconds(10);
    /// Whether a burst goes on unsensed across a gap of at most 16 us, up to the occupancy limit.
    bool continue_bursts = true;

    /// The index of TS 38.211 table 5.3.1-1.
    unsigned cp_extension = 0;
    nanoseconds timing_advance{};

    /// How much earlier than the standard's window the UE listens.
    nanoseconds lead{};
    /// How long the radio still hears its own burst after that has ended.
    nanoseconds blanking = std::chrono::microseconds(20);
};

config read_config(const field& value, const carrier& carrier);

/// The highest threshold that TS 37.213 4.2.3.1 allows on a channel of that bandwidth.
double default_threshold_dbm(double bandwidth_hz, double max_power_dbm, bool no_other_technology);

/// The radio channel that holds an RB set.
struct channel_band {
    /// From the carrier's centre.
    double center_hz = 0;
    /// 20 MHz, unless the carrier is a single RB set of another bandwidth.
    double width_hz = 0;
    /// The part of it that the PRBs fill.
    double occupied_hz = 0;

    /// Turns a power per 20 MHz into one for this channel.
    double relative_width() const { return width_hz / 20e6; }
};

channel_band band_of(const carrier& carrier, unsigned rb_set);

} // namespace gr::nru::access
