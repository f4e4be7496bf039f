#pragma once

#include "support/types.h"

namespace gr::nru::emulated {

/// White Gaussian noise that depends only on a seed, a source and the sample's number.
///
/// Drawing each sample is too slow for a radio's rate. Each block is instead the sum of two
/// stretches of a table, at random places and phases.
class noise
{
public:
    explicit noise(std::uint64_t seed);

    void add(std::uint64_t source,
             std::uint64_t first,
             std::size_t count,
             double power,
             cfloat* out) const;

private:
    std::uint64_t d_seed;
    aligned_vector<cfloat> d_table;
};

} // namespace gr::nru::emulated
