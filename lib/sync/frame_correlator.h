#pragma once

#include "sync/footprint.h"
#include "sync/history.h"

namespace gr::nru::sync {

/// Scores every start of the frame, in steps of a 24th of a symbol, at every carrier offset.
///
/// The input is transformed in windows half a symbol apart. In each, a PRB that holds a pattern
/// at some delay has that pattern's products between subcarriers, turned by the delay. They do
/// not depend on the channel's gain or phase, so they add up over PRBs and antennas, into the
/// power at each delay. Each row of the frame then adds that power to the frame starts which
/// would put it there.
class frame_correlator
{
public:
    struct peak {
        /// An input index at which a frame starts, less than a frame before position().
        std::int64_t frame_start;
        double cfo_hz;
    };

    frame_correlator(const carrier& carrier, unsigned antennas, const std::vector<sender>& senders);

    void restart(std::int64_t index);
    std::int64_t position() const { return d_window * d_hop; }
    std::int64_t needed() const { return position() + (batch + 1) * d_hop; }

    /// Scores the next batch of windows.
    void step(const sample_history& history);

    /// Those that come near the best, best first; none if noise would explain it.
    std::vector<peak> peaks();

    /// Scales the scores so far.
    void fade(float factor);

private:
    static constexpr unsigned batch = 32;
    static constexpr int delays = 24;
    static constexpr int steps_per_hop = delays / 2;

    void transform(const sample_history& history);
    void transform_window(unsigned antenna, unsigned window);
    void correlate(const footprint& footprint);
    void find_profiles(const footprint& footprint, const float* powers);
    void add_rows(const footprint& footprint);
    void fold_scores();
    cfloat* spectrum(unsigned antenna, unsigned subcarrier);

    carrier d_carrier;
    unsigned d_antennas;
    std::int64_t d_hop;
    std::int64_t d_frame_windows;
    unsigned d_offsets;
    /// The unit of work: a value for each window of the batch and each carrier offset.
    unsigned d_cell;
    std::vector<footprint> d_footprints;
    /// The subcarriers of all footprints, and the place of each in that list.
    std::vector<unsigned> d_subcarriers;
    std::vector<unsigned> d_places;
    fft d_fft;

    aligned_vector<cfloat> d_samples;
    aligned_vector<cfloat> d_centred;
    /// Cells by antenna and subcarrier.
    aligned_vector<cfloat> d_spectra;
    /// By footprint and window: the power of a subcarrier in and around it, over all antennas.
    std::vector<float> d_powers;
    aligned_vector<cfloat> d_products;
    /// Cells by pattern and lag.
    aligned_vector<cfloat> d_correlations;
    aligned_vector<float> d_parts;
    /// Cells by pattern and delay.
    aligned_vector<float> d_profiles;
    /// By step within the hop, window of the frame and carrier offset. A batch may run past the
    /// frame's end, until fold_scores() wraps it.
    std::vector<aligned_vector<float>> d_scores;
    double d_noise_variance = 0;
    std::int64_t d_window = 0;
};

} // namespace gr::nru::sync
