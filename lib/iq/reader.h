#pragma once

#include "iq/chunk.h"
#include "iq/sample_format.h"

#include <memory>

namespace gr::nru::iq {

class container;

/// What the user says about a recording. Where its metadata says the same things, they must agree.
struct read_options {
    /// Any name that parse_format() knows; empty if not given.
    std::string format;
    std::optional<double> rate;
    std::optional<unsigned> antennas;
    bool swap_iq = false;
};

struct recording_info {
    sample_format format;
    double rate = 0;
    unsigned antennas = 1;
    /// That of the first capture. Each chunk carries its own.
    std::optional<double> frequency_hz;
    /// False for standard input and pipes.
    bool can_be_read_again = true;

    /// The size of one sample of every antenna.
    unsigned frame_bytes() const { return format.bytes() * antennas; }
};

/// Reads a SigMF recording or archive, a File Meta Sink or WAV file, or raw samples, from start to
/// end in constant memory. The path "-" is standard input. Faults throw bad_input.
class reader
{
public:
    /// `default_rate` holds where neither the recording nor the options give one.
    reader(const std::string& path, const read_options& options, double default_rate);
    reader(reader&&) noexcept;
    ~reader();

    const std::string& name() const { return d_name; }
    const recording_info& info() const { return d_info; }

    /// The next samples, at least one; nothing at the end.
    std::optional<chunk> read();

    // The rest describes what has been read so far, and is final once read() has returned nothing.

    /// The index after the last sample.
    sample_index length() const { return d_length; }

    /// More than length() if the file was cut short.
    sample_index claimed_length() const { return std::max(d_claimed_length, d_length); }

    /// Samples with a NaN or an infinity, of all antennas. They are delivered as they are.
    std::uint64_t non_finite_samples() const { return d_non_finite; }

    std::vector<std::string> warnings() const;

    /// What may be wrong with the samples, a sentence each, for when nothing decodes.
    std::vector<std::string> diagnose() const;

private:
    bool open_next_segment();
    std::size_t fill_buffer();
    const cfloat* decode(std::size_t count);
    void inspect(const cfloat* samples, std::size_t count);

    std::string d_name;
    std::unique_ptr<container> d_container;
    recording_info d_info;
    bool d_swap_iq;

    std::optional<double> d_frequency_hz;
    std::uint64_t d_segment_bytes_left = 0;
    sample_index d_next = 0;
    sample_index d_length = 0;
    sample_index d_claimed_length = 0;
    std::uint64_t d_non_finite = 0;
    bool d_ended = false;

    aligned_vector<char> d_bytes;
    aligned_vector<cfloat> d_interleaved;
    aligned_vector<cfloat> d_planar;

    std::vector<char> d_loudest_bytes;
    float d_loudest_energy = -1;
};

} // namespace gr::nru::iq
