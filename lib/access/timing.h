#pragma once

#include "access/config.h"

namespace gr::nru::access {

/// The duration of some samples at the carrier's rate.
nanoseconds duration_of(const carrier& carrier, unsigned samples);

/// When a symbol's prefix starts. Symbol 14 is the slot's end.
nanoseconds time_of(const carrier& carrier, slot_index slot, unsigned symbol);

/// T_ext of TS 38.211 5.3.1 for a burst that starts with `symbol`, in samples. C_2 and C_3 are
/// those that the clause gives in the absence of higher-layer configuration.
unsigned extension_samples(const config& config, const carrier& carrier, unsigned symbol);

/// Whether a burst keeps out of the idle end of every fixed frame period (TS 37.213 4.3).
bool fits_frame_period(const config& config, nanoseconds start, nanoseconds end);

/// How long a burst may last after one access.
nanoseconds occupancy_limit(const config& config);

/// Throws bad_key for `lbt.type` if that type can never carry a burst on these symbols.
void validate_burst(const config& config,
                    const carrier& carrier,
                    unsigned first_symbol,
                    unsigned end_symbol);

} // namespace gr::nru::access
