#pragma once

#include "interference/schedule.h"
#include "interference/wifi_waveform.h"

#include <functional>
#include <map>

namespace gr::nru::interference {

/// Returns all the samples of a recording, at the carrier's rate and centred on 0 Hz.
using recording_loader = std::function<std::vector<cfloat>(const recording&)>;

/// Adds the interferers to samples at the carrier's rate. Sample 0 opens slot 0. What is added
/// depends only on the seed and the sample's index, so spans may come in any size and order.
class generator
{
public:
    /// `load` is called here, once for each recording. Throws bad_input for one that is empty,
    /// not finite, or silent where a power is asked for.
    generator(const config& config,
              const carrier& carrier,
              double full_scale_dbm,
              std::uint64_t seed,
              const recording_loader& load = {});

    /// What the UE hears: all but the hidden ones.
    void add_at_ue(std::uint64_t first_sample, std::size_t count, cfloat* samples);

    /// Each antenna hears every burst at its full power, with a phase of its own.
    void
    add_at_gnb(unsigned antenna, std::uint64_t first_sample, std::size_t count, cfloat* samples);

private:
    /// The samples to add to, and who hears them: a gNB antenna, or `ue_ear`.
    struct span {
        span(unsigned ear, std::uint64_t first_sample, std::size_t count, cfloat* samples)
            : ear(ear), first(first_sample), end(first_sample + count), samples(samples)
        {
        }

        unsigned ear;
        std::int64_t first;
        std::int64_t end;
        cfloat* samples;
    };
    static constexpr unsigned ue_ear = max_antennas;

    /// A recording, shifted onto its RB set.
    struct loop {
        std::vector<cfloat> samples;
        bool hidden = false;
    };

    void set_power(std::vector<cfloat>& samples, double power_dbm, const std::string& path) const;
    void add_loops(const interferer& interferer,
                   const carrier& carrier,
                   const std::vector<cfloat>& samples);
    void add(const span& span);
    void add_burst(const burst& burst, access::tick_range ticks, const span& span);
    void add_loop(unsigned index, const span& span);
    void add_piece(const cfloat* piece,
                   std::int64_t length,
                   std::int64_t first,
                   cfloat gain,
                   const span& span);

    double d_samples_per_us;
    double d_full_scale_mw;
    std::uint64_t d_seed;
    burst_schedule d_schedule;
    /// By RB set, for those that have bursts.
    std::map<unsigned, wifi_waveform> d_waveforms;
    std::vector<loop> d_loops;
    aligned_vector<cfloat> d_scaled;
};

} // namespace gr::nru::interference
