#pragma once

#include "iq/chunk.h"
#include "iq/sample_format.h"

#include <nlohmann/json_fwd.hpp>

#include <set>

namespace gr::nru::iq {

/// What SigMF metadata says about its samples. A position counts the samples that are stored; an
/// index also counts those missing in gaps.
struct sigmf_metadata {
    struct capture {
        std::uint64_t position = 0;
        sample_index first = 0;
        std::uint64_t header_bytes = 0;
        std::optional<double> frequency_hz;
    };

    static sigmf_metadata load(const std::string& path);
    static sigmf_metadata parse(std::string_view bytes, const std::string& name);

    /// An index inside a gap gives the position of the first sample after it.
    std::uint64_t position_of(sample_index index) const;

    sample_format format;
    std::optional<double> rate;
    std::optional<unsigned> antennas;
    /// The name of the samples' file, if it is not the usual one.
    std::optional<std::string> dataset;
    std::uint64_t trailing_bytes = 0;
    /// The core:sample_start of position 0.
    std::uint64_t offset = 0;
    /// In order; the first is at position 0.
    std::vector<capture> captures;
    /// How far the annotations and our own writer's count reach.
    sample_index claimed_length = 0;
    std::set<std::string> warnings;
};

/// The stretch of an annotation, in the numbering of core:sample_start.
struct annotated_span {
    std::uint64_t start = 0;
    std::uint64_t count = 0;
};

/// A value that cannot be read counts as 0: a faulty annotation does no harm to the samples.
annotated_span span_of(const nlohmann::json& annotation);

} // namespace gr::nru::iq
