#pragma once

#include "iq/reader.h"
#include "iq/resampler.h"

namespace gr::nru::iq {

/// A recording brought to a carrier's sample rate and centre frequency.
///
/// Sample 0 is the instant of the recording's first; timing and phase hold across gaps. Where
/// nothing needs to change, the reader's chunks pass through.
class carrier_stream
{
public:
    /// Throws bad_input if the recorded band does not hold the carrier; so does read(), at a later
    /// capture that is tuned too far away.
    carrier_stream(const std::string& path, const read_options& options, const carrier& carrier);

    /// The next samples, at least one; nothing at the end.
    std::optional<chunk> read();

    /// For its description, warnings and diagnosis. Its indices count at its own rate.
    const reader& recording() const { return d_reader; }

    /// The recording's claimed_length() at the carrier's rate.
    sample_index claimed_length() const { return d_ratio.output_at(d_reader.claimed_length()); }

    /// The recording's index for the instant of one of ours.
    sample_index recording_index(sample_index index) const { return d_ratio.input_at(index).first; }

private:
    double shift_hz(std::optional<double> recorded_frequency_hz) const;
    std::optional<chunk> read_shifted();
    void end_last_run(resampler& filter) const;

    carrier d_carrier;
    reader d_reader;
    rate_ratio d_ratio;
    std::optional<resampler> d_resampler;
    /// Read, but waiting for the run before its gap to drain.
    std::optional<chunk> d_waiting;
    bool d_ended = false;

    /// In 2^-64 turns a sample, so that the phase at any index is one wrapping product.
    std::uint64_t d_phase_step = 0;
    aligned_vector<cfloat> d_rotation;
    aligned_vector<cfloat> d_shifted;
};

} // namespace gr::nru::iq
