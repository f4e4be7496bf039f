#pragma once

#include "iq/output_file.h"
#include "iq/sigmf_fields.h"
#include "iq/sigmf_metadata.h"

#include <map>

namespace gr::nru::iq {

struct annotation {
    /// At the recording's own rate, counted as a reader does: with the gaps.
    sample_index first = 0;
    std::uint64_t count = 0;
    /// The lower and the upper: radio frequencies if the recording has one, else baseband.
    std::optional<std::pair<double, double>> edges_hz;
    std::string label;
    nru_fields fields;
};

/// Replaces our annotations in a SigMF recording, and keeps all else. New ones stream to a draft;
/// the metadata changes only at commit(), and the samples never.
class annotator
{
public:
    /// Throws bad_input unless the path names a SigMF pair whose metadata can be rewritten.
    explicit annotator(const std::string& path);

    /// Annotations come roughly in time order: up to a few thousand places out of it.
    void add(const annotation& note);

    void commit();

private:
    /// Annotations as JSON, by their core:sample_start, which is the order that SigMF asks for.
    using sorted_notes = std::multimap<std::uint64_t, std::string>;

    void write_earliest(sorted_notes& notes);
    void write_earliest_of_ours();
    void flush();

    std::string d_path;
    sigmf_metadata d_metadata;
    replacement_file d_file;
    sorted_notes d_theirs;
    sorted_notes d_ours;
    std::optional<std::uint64_t> d_last_start;
    std::string d_text;
};

} // namespace gr::nru::iq
