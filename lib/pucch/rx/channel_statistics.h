#pragma once

#include "pucch/rx/channel_fit.h"

namespace gr::nru::pucch {

/// Offsets as one transmission shows them. A weight is an inverse variance; zero means unknown.
struct offset_estimate {
    offsets value;
    float timing_weight = 0;
    float frequency_weight = 0;
};

/// What a receiver learns about one UE from slot to slot: its timing and frequency offsets, its
/// mean SNR, and its delay profile. Never the channel itself: the profile is kept as the
/// correlation between PRBs by their distance, from which no one PRB's gain follows.
class channel_statistics
{
public:
    explicit channel_statistics(const carrier& carrier);

    /// `surprising` says that the statistics so far were a poor guide to this transmission. A run
    /// of surprises means that the channel has changed, and starts the learning again.
    void learn(const channel_fit& fit,
               float noise,
               const prb_list& prbs,
               const offset_estimate& measured,
               bool surprising);

    offsets expected_offsets() const { return d_published; }

    /// One symbol shows a frequency offset only faintly, and at a cost. So a transmission of single
    /// symbols is measured now and then, and reported with the mean of the latest measurements.
    template <typename Measure>
    float offset_of_single_symbols(Measure measure)
    {
        constexpr unsigned stride = 8;
        if (d_single_symbols++ < stride || d_single_symbols % stride == 0)
            d_single_symbol_hz +=
                (measure() - d_single_symbol_hz) / std::min<float>(d_single_symbols, stride);
        return d_single_symbol_hz;
    }

    /// Per resource element; zero before the first transmission.
    float mean_snr() const { return d_mean_snr; }

    /// The usual energy of the slopes across a PRB and along a hop, over that of the levels.
    float across_share() const { return d_across_snr / (d_mean_snr + 1e-9F); }
    float along_share() const { return d_along_snr / (d_mean_snr + 1e-9F); }

    /// E[h(p + distance) conj(h(p))] / E[|h|^2].
    cfloat correlation(unsigned distance) const;

    /// Changes whenever correlation() has moved enough to be worth a new filter.
    unsigned revision() const { return d_revision; }

private:
    struct average {
        float value = 0;
        float weight = 0;

        void add(float sample, float sample_weight);
    };

    /// An interlaced PUCCH stays within 20 MHz.
    static constexpr unsigned max_distance = 110;

    void restart();
    void learn_offsets(const offset_estimate& measured);
    void learn_profile(const channel_fit& fit, const prb_list& prbs);

    float d_prb_hz;
    float d_slot_seconds;
    average d_timing;
    average d_frequency;
    offsets d_published;
    std::uint64_t d_single_symbols = 0;
    float d_single_symbol_hz = 0;
    float d_mean_snr = 0;
    float d_across_snr = 0;
    float d_along_snr = 0;

    /// By distance: the sum of the products, and the sum of the signal energy in them.
    std::array<cfloat, max_distance + 1> d_products{};
    std::array<float, max_distance + 1> d_energies{};

    std::uint64_t d_count = 0;
    unsigned d_revision = 0;
    float d_doubt = 0;
};

} // namespace gr::nru::pucch
