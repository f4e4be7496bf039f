#pragma once

#include "iq/chunk.h"
#include "iq/output_file.h"
#include "iq/sample_format.h"
#include "iq/sigmf_fields.h"

namespace gr::nru::iq {

struct write_options {
    double rate = 0;
    unsigned antennas = 1;
    /// cf32 or ci16. If empty: what the name's ending says, or else cf32.
    std::string format;
    /// Holds until a chunk brings another.
    std::optional<double> frequency_hz;
    std::string description;
    nru_fields fields;
    bool overwrite = false;
};

/// Writes a SigMF recording that is valid on disk at every moment.
///
/// The path names either file of the pair, or their stem. The samples go out raw, with no metadata,
/// to "-" (standard output), a pipe or a device, and to a name that ends in a sample type, .dat,
/// .bin, .raw or .iq. Errors are those of output_file.
class writer
{
public:
    /// Throws bad_input if a file exists and `overwrite` is not set.
    writer(const std::string& path, write_options options);

    /// Takes any number of samples. A jump of `first` or a new frequency opens a capture.
    void write(const chunk& samples);

    /// Notes the length in the metadata, by which a reader can tell that a copy was cut short.
    void finish();

    /// Where the samples go.
    const std::string& path() const { return d_path; }

    /// Samples of all antennas that ci16 could not hold.
    std::uint64_t clipped_samples() const { return d_clipped; }

    /// Samples missing in gaps that raw output had no way to mark.
    std::uint64_t unmarked_gap_samples() const { return d_unmarked; }

private:
    void open_capture(const chunk& samples);
    std::string capture_json(sample_index first) const;
    void save_metadata(const nru_fields& more_fields) const;
    std::string_view encode(const chunk& samples, std::size_t offset, std::size_t count);

    write_options d_options;
    sample_format d_format;
    /// Empty for raw output.
    std::string d_meta_path;
    std::string d_path;
    output_file d_data;

    std::uint64_t d_written = 0;
    std::string d_captures;
    sample_index d_next = 0;
    std::uint64_t d_clipped = 0;
    std::uint64_t d_unmarked = 0;

    aligned_vector<cfloat> d_interleaved;
    aligned_vector<std::int16_t> d_integers;
};

} // namespace gr::nru::iq
