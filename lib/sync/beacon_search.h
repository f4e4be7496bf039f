#pragma once

#include "sync/beacon_decoder.h"
#include "sync/search.h"

namespace gr::nru::sync {

/// Runs a filter matched to the beacon's pilot symbol at each carrier offset, adds its power over
/// the pilots and the antennas, and decodes the strongest peak of each slot's length.
class beacon_search : public search
{
public:
    beacon_search(const carrier& carrier, unsigned antennas, const beacon& beacon);

    void restart(std::int64_t index) override;
    std::int64_t position() const override { return d_position; }
    std::int64_t needed() const override;
    std::optional<track> step(const sample_history& history, tracker& tracker) override;
    std::optional<track> conclude(const sample_history& history, tracker& tracker) override;
    bool gives_frame_count() const override { return true; }
    unsigned period() const override { return d_occasions.period; }

private:
    struct peak {
        float power = 0;
        /// The input index at which the first symbol's prefix ends.
        std::int64_t index = 0;
        double cfo_hz = 0;
    };

    void design_filter(const beacon& beacon);
    void filter_block(const sample_history& history, unsigned antenna, unsigned block);
    peak find_peak();
    void scan(const sample_history& history);
    std::optional<candidate> decode(const sample_history& history, const peak& peak);
    unsigned body_start(unsigned row) const;

    carrier d_carrier;
    unsigned d_antennas;
    periodicity d_occasions;
    hop d_hop;
    /// Only the beacon's band is filtered, which lowers the rate by this factor.
    unsigned d_decimation;
    unsigned d_lags_per_slot;
    float d_threshold = 0;
    fft d_forward;
    fft d_inverse;
    /// The filter covers the bins from here on, counted from the lowest frequency.
    unsigned d_first_bin = 0;
    aligned_vector<cfloat> d_filter;
    aligned_vector<cfloat> d_centred;
    aligned_vector<float> d_scratch;
    /// For each carrier offset: the filter's power over the previous slot's length and this one.
    std::vector<aligned_vector<float>> d_powers;
    slot_reader d_reader;
    beacon_decoder d_decoder;
    std::int64_t d_position = 0;
    /// One beacon does not show the clock offset, so it waits here for more, or for the UEs.
    std::optional<candidate> d_found;
    unsigned d_slots_waited = 0;
};

} // namespace gr::nru::sync
