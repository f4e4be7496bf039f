#pragma once

#include "carrier/carrier.h"
#include "channel/fading.h"

namespace gr::nru::channel {

/// The emulated channel on samples: each input fades by itself, and each antenna receives their
/// sum, with the carrier offset and the noise. Output sample n is the instant of input sample n.
class sample_channel
{
public:
    /// `links` numbers the fading of each input. `element_power` is the power of the tone that one
    /// resource element becomes, which the SNR refers to. The first sample opens `first_slot`.
    sample_channel(const carrier& carrier,
                   const config& config,
                   std::uint64_t seed,
                   const std::vector<unsigned>& links,
                   double element_power,
                   slot_index first_slot = 0);

    void set_snr_db(std::optional<double> snr_db);

    /// Takes up to `count` samples of each input, and returns how many it had room for.
    std::size_t push(const cfloat* const* inputs, std::size_t count);

    /// Says that no input follows, so that the last samples can be pulled.
    void finish() { d_finished = true; }

    /// Writes up to `count` samples to each antenna, and returns how many were ready.
    std::size_t pull(cfloat* const* antennas, std::size_t count);

    /// Samples taken and not yet given.
    std::size_t pending() const { return d_taken - d_given; }

private:
    struct link {
        channel::fading fading;
        /// Input samples, from d_history before the next block.
        aligned_vector<cfloat> window;
    };

    /// A tap as a short filter, placed within the impulse response.
    struct interpolator {
        unsigned position;
        std::vector<float> weights;
    };

    void design_interpolators();
    bool make_block();
    void add_link(link& link, const cfloat* input);

    carrier d_carrier;
    config d_config;
    std::uint64_t d_seed;
    double d_element_power;
    float d_noise_power = 0;
    std::uint64_t d_origin;
    /// Samples that share one impulse response.
    unsigned d_block;
    unsigned d_history = 0;
    unsigned d_lookahead = 0;
    /// Where the impulse response begins, in the window.
    unsigned d_first_tap = 0;
    std::vector<link> d_links;
    std::vector<interpolator> d_interpolators;
    aligned_vector<cfloat> d_response;
    aligned_vector<cfloat> d_offset_ramp;
    aligned_vector<cfloat> d_output;

    std::uint64_t d_window_start = 0;
    std::uint64_t d_taken = 0;
    std::uint64_t d_made = 0;
    std::uint64_t d_given = 0;
    bool d_finished = false;
};

} // namespace gr::nru::channel
