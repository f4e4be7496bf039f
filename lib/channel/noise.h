#pragma once

#include "support/types.h"

namespace gr::nru::channel {

/// Adds circular white Gaussian noise. Each value is a function of the seed, the antenna and its
/// own index, so the result does not depend on how a stream is cut.
void add_noise(cfloat* values,
               std::size_t count,
               float power,
               std::uint64_t seed,
               unsigned antenna,
               std::uint64_t first_index);

} // namespace gr::nru::channel
