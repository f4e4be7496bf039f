#pragma once

#include "access/config.h"
#include "access/tick.h"

namespace gr::nru::access {

using rb_set_indices = boost::container::static_vector<unsigned, max_rb_sets>;

enum class burst_kind {
    /// Its RB sets are alternatives, in order of preference.
    pucch,
    /// It needs all its RB sets, and HARQ feedback on it adjusts the contention window.
    pusch
};

/// One occasion on which a UE wants to send.
struct request {
    slot_index slot = 0;
    /// The symbols at which the burst may start: at least one, in rising order.
    boost::container::static_vector<unsigned, symbols_per_slot> start_symbols;
    unsigned end_symbol = symbols_per_slot;
    /// At least one.
    rb_set_indices rb_sets;
    burst_kind kind = burst_kind::pucch;
    bool is_retransmission = false;
};

enum class reason {
    // The burst may be sent.
    idle,
    no_sensing,
    continued,
    // It is withheld.
    busy,
    not_sensed,
    backoff,
    occupancy_limit,
    idle_period
};

/// The enumerator's name, for output that programs read.
const char* name_of(reason reason);

/// A phrase for people.
const char* describe(reason reason);

struct decision {
    access::reason reason = reason::not_sensed;
    /// The requested RB sets that passed, in the request's order.
    rb_set_indices clear;
    /// Those to send on: one for a PUCCH, all for a PUSCH, and none if the burst is withheld.
    rb_set_indices chosen;
    /// Those on which the Type 1 procedure ran.
    rb_set_mask counted_down;
    /// The first starting symbol that passed, or else the last that was tried.
    unsigned start_symbol = 0;
    /// The cyclic-prefix extension, at the carrier's rate. It may reach into the slot before.
    unsigned extension_samples = 0;
    /// When the burst is on the air, with its extension.
    nanoseconds start{};
    nanoseconds end{};
    /// From the end of the sensing to `start`. The standard has 0, and so has a burst that was
    /// not sensed for.
    nanoseconds age{};

    bool granted() const { return !chosen.empty(); }
};

} // namespace gr::nru::access
