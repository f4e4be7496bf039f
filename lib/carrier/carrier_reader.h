#pragma once

#include "carrier/carrier.h"
#include "support/field.h"

namespace gr::nru {

/// Reads the `carrier` section of a trial.
carrier read_carrier(const field& value);

/// Reads a list of different interlaces, in the order given.
std::vector<unsigned>
read_interlaces(const field& value, const carrier& carrier, unsigned max_count);

/// Reads the key `rb_sets`, a list of different RB sets, in the order given. The default is [0].
std::vector<unsigned> read_rb_sets(const section& keys, const carrier& carrier);

} // namespace gr::nru
