#pragma once

#include "support/types.h"

namespace gr::nru::channel {

/// add_filtered() takes multiples of this many samples.
constexpr unsigned fir_step = 32;

/// out[i] += the sum over j of taps[j] * in[i + j].
void add_filtered(
    const cfloat* in, const cfloat* taps, unsigned tap_count, unsigned count, cfloat* out);

} // namespace gr::nru::channel
