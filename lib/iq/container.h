#pragma once

#include "iq/byte_stream.h"
#include "iq/reader.h"

#include <set>

namespace gr::nru::iq {

constexpr double min_rate = 1;
constexpr double max_rate = 1e10;

/// Consecutive samples, stored together.
struct segment {
    sample_index first = 0;
    /// Nothing if they run to the end of the file.
    std::optional<std::uint64_t> bytes;
    std::optional<double> frequency_hz;
};

/// One kind of file: what its metadata says, and where its samples lie.
class container
{
public:
    virtual ~container() = default;

    /// Moves `data` to the start of the next segment. The one before has been read to its end.
    virtual std::optional<segment> next_segment(const recording_info& info) = 0;

    std::unique_ptr<byte_stream> data;

    std::optional<sample_format> format;
    std::optional<double> rate;
    std::optional<unsigned> antennas;
    /// A length that the metadata implies, beyond those of the segments.
    sample_index claimed_length = 0;
    std::set<std::string> warnings;
};

/// A container whose samples start where `data` stands.
class single_segment final : public container
{
public:
    std::optional<segment> next_segment(const recording_info&) override
    {
        return std::exchange(samples, std::nullopt);
    }

    std::optional<segment> samples = segment();
};

/// Recognises the kind of file by its name and its first bytes. `name` is for messages.
std::unique_ptr<container>
open_container(const std::string& path, const std::string& name, bool format_is_given);

std::unique_ptr<container> open_sigmf_pair(const std::string& stem);
std::unique_ptr<container> open_sigmf_archive(const std::string& path);
std::unique_ptr<container> open_wav(std::unique_ptr<byte_stream> data, const std::string& name);

/// `headers` is null if they lie between the samples.
std::unique_ptr<container> open_file_meta(std::unique_ptr<byte_stream> data,
                                          std::unique_ptr<byte_stream> headers,
                                          const std::string& name);

bool starts_with_file_meta_header(byte_stream& bytes);

} // namespace gr::nru::iq
