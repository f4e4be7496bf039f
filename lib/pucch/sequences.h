#pragma once

#include "pucch/resource.h"

namespace gr::nru::pucch {

/// The base sequence of one hop, after group and sequence hopping (TS 38.211 6.3.2.2.1).
std::vector<cfloat>
base_sequence(const resource& resource, unsigned slot_in_frame, unsigned hop, unsigned length);

/// n_cs of TS 38.211 6.3.2.2.2.
unsigned hopping_shift(const resource& resource, unsigned slot_in_frame, unsigned symbol_in_slot);

/// out[n] = in[n] exp(j 2 pi shift n / 12).
void shift_cyclically(const cfloat* in, unsigned shift, unsigned count, cfloat* out);

} // namespace gr::nru::pucch
