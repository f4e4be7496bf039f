#pragma once

#include "iq/chunk.h"
#include "iq/kernels.h"

#include <deque>

namespace gr::nru::iq {

/// The exact ratio of two sample rates, for counting without drift.
struct rate_ratio {
    rate_ratio(double input_rate, double output_rate);

    /// The first output at or after the instant of an input. Saturates at max_sample_index.
    sample_index output_at(sample_index input) const;

    /// The last input at or before the instant of an output, and the rest in 1 / `outputs`.
    std::pair<sample_index, std::uint64_t> input_at(sample_index output) const;

    /// So many inputs last as long as so many outputs. In lowest terms.
    std::uint64_t inputs;
    std::uint64_t outputs;
};

/// A polyphase resampler for any ratio, without delay: output k is the signal at the instant of
/// input k * input_rate / output_rate.
///
/// It works on runs of consecutive samples, and takes the signal around each as zero. An input that
/// is not finite spoils only the outputs at its own instant.
class resampler
{
public:
    /// The band within `bandwidth` / 2 of 0 Hz is kept flat, and free of aliases.
    resampler(double input_rate, double output_rate, double bandwidth, unsigned antennas);

    /// Whether the chunk may be pushed: it continues the run, or the run has ended.
    bool accepts(const chunk& input) const { return !d_running || input.first == d_input_end; }

    /// Call it only once pull() has run dry.
    void push(const chunk& input);

    /// Ends the run, and releases its outputs up to the instant of its end, or up to `at_least`,
    /// which may lie one input later.
    void end_run(sample_index at_least = 0);

    std::optional<chunk> pull();

private:
    struct history {
        std::vector<float> real;
        std::vector<float> imag;
        /// Ranges of outputs that stand for inputs which were not finite.
        std::deque<std::pair<sample_index, sample_index>> spoilt;
    };

    void append_zeros(std::size_t count);
    void append(const cfloat* samples, std::size_t count, history& antenna) const;
    void plan_steps(std::size_t count);
    void mark_spoilt(history& antenna, cfloat* out, std::size_t count) const;

    rate_ratio d_ratio;
    unsigned d_length = 0;
    unsigned d_phases = 0;
    aligned_vector<float> d_taps;

    /// Element 0 of each is the first input that an output at `d_history_start` weighs.
    std::vector<history> d_histories;
    sample_index d_history_start = 0;
    sample_index d_input_end = 0;
    sample_index d_next_output = 0;
    sample_index d_output_end = 0;
    bool d_running = false;

    std::vector<filter_step> d_steps;
    aligned_vector<cfloat> d_output;
};

} // namespace gr::nru::iq
