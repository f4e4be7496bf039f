#pragma once

#include "carrier/ofdm.h"

namespace gr::nru::sync {

/// One slot, in memory that stays valid until the next call to the synchroniser.
struct received_slot {
    slot_index number = 0;
    /// samples_per_slot() samples each, NaN where they are missing.
    std::array<const cfloat*, max_antennas> antenna{};
    /// The symbols between the recording's start and its end. Those in a gap count as inside.
    unsigned first_symbol = 0;
    unsigned end_symbol = symbols_per_slot;
    /// The input index of the first sample; negative if the recording begins later.
    std::int64_t start = 0;
    /// The carrier offset that was removed.
    double cfo_hz = 0;
    /// What is left for ofdm_demodulator to remove.
    timing_error timing;
};

/// Where the slots lie in the input.
struct lock {
    slot_index slot = 0;
    /// That slot starts at the input index `sample + fraction`.
    std::int64_t sample = 0;
    double fraction = 0;
    /// Positive when the signal lies too high.
    double cfo_hz = 0;
    /// Positive when a slot takes more samples than it should.
    double clock_ppm = 0;
    /// Of the errors in `fraction`, `clock_ppm` and `cfo_hz`, in that order.
    std::array<std::array<double, 3>, 3> covariance{};
};

struct event {
    enum class kind { lock, loss };

    kind what = kind::lock;
    /// The slot that was arriving at the time, with the estimates in force.
    sync::lock state;
};

} // namespace gr::nru::sync
