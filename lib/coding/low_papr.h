#pragma once

#include "support/types.h"

namespace gr::nru {

/// The base sequence of TS 38.211 5.2.2 for group u in 0..29 and number v in 0..1. The length is
/// 12, 24, 30, or 36 and more. Below 72 a group has one sequence, and v is ignored.
std::vector<cfloat> low_papr_sequence(unsigned group, unsigned number, unsigned length);

} // namespace gr::nru
