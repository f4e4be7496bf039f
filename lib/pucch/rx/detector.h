#pragma once

#include "pucch/config.h"
#include "pucch/rx/demodulator.h"

namespace gr::nru::pucch {

/// What one look at an occasion knows, and how far it may go.
struct look {
    const grid_view& grid;
    slot_index slot;
    uci_size size;
    const channel_statistics& statistics;
    double false_alarm;
    /// See presence_test. Absent for a UE that is alone on its elements.
    std::optional<float> cancelled_share;
    float weakest_power = 0;
    /// Try again at the offsets that the first attempt measures.
    bool may_refine = true;
    /// If nothing is found, search the offsets, with no preference for any delay.
    bool may_search = true;
};

/// By status first, then by margin.
bool outranks(const evidence& a, const evidence& b);

/// Receives one UE on one placement.
///
/// The first attempt trusts what has been learnt, which brings it close to the limit. Whatever
/// that misses because the statistics are wrong is left to a search, which gets a tenth of the
/// false alarms.
class detector
{
public:
    detector(const carrier& carrier, config::placement placement, unsigned rnti, unsigned antennas);

    const config::placement& placement() const { return d_placement; }

    void detect(const look& look);
    const evidence& found() const { return *d_best; }

    /// Measures what was found, and lets the statistics learn from it.
    measurements conclude(channel_statistics& statistics);

    /// What was found, as it lies on the grid: antenna after antenna, laid out as a burst. With an
    /// SNR the levels are smoothed for it. Returns the dimensions of noise taken per element.
    float render_levels(std::optional<float> snr, cfloat* out);

    /// The rest of the fit, likewise, at the strength that it probably has without the noise. False
    /// if that is negligible.
    bool render_slopes(const channel_statistics& statistics, cfloat* out);

    /// Whether what was found is too strong to be due to the grid given.
    bool stands_above(const grid_view& spill);

    /// The SNRs of a level: as measured, and as the detection weights assume.
    float level_snr() const { return found().fit.level_energy / (d_noise * found().fit.values()); }
    float design_snr() const { return d_learnt.design_snr(); }

private:
    void attempt(const look& look, offsets assumed, const presence_test& test);
    bool keep_if_better();
    offsets search(const look& look);
    void refine(const look& look, const presence_test& test);
    bool is_surprising(const channel_statistics& statistics) const;

    carrier d_carrier;
    config::placement d_placement;
    std::unique_ptr<waveform> d_waveform;
    std::unique_ptr<demodulator> d_demodulator;
    occasion d_occasion;
    occasion d_probe;
    delay_filter d_learnt;
    delay_filter d_flat;
    /// The span of a PRB and of a hop. Times an offset, each gives the turns of phase across it.
    float d_prb_hz;
    float d_hop_seconds;

    std::unique_ptr<evidence> d_best;
    std::unique_ptr<evidence> d_latest;
    offset_estimate d_measured;
    float d_noise = 0;
    bool d_found_by_search = false;
};

} // namespace gr::nru::pucch
