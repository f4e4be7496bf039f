#pragma once

#include "carrier/carrier.h"

#include <array>
#include <utility>

namespace gr::nru::iq {

/// Counts samples from a recording's first, those missing in gaps included.
using sample_index = std::uint64_t;

constexpr sample_index max_sample_index = sample_index(1) << 62;

/// The most samples that a reader delivers at once: few enough to stay in the cache.
constexpr std::size_t max_chunk_length = 8192;

inline bool is_finite(cfloat sample)
{
    return std::isfinite(sample.real()) && std::isfinite(sample.imag());
}

/// Consecutive samples, borrowed from their maker until its next call. Where `first` is past the
/// end of the chunk before, the samples between are missing.
struct chunk {
    sample_index first = 0;
    std::size_t count = 0;
    std::array<const cfloat*, max_antennas> antenna{};
    /// The radio frequency that lies at 0 Hz, if known.
    std::optional<double> frequency_hz;

    sample_index end() const { return first + count; }
};

} // namespace gr::nru::iq
