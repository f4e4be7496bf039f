#pragma once

#include "carrier/reception.h"
#include "pucch/rx/delay_filter.h"
#include "pucch/rx/occasion.h"
#include "pucch/waveform.h"

namespace gr::nru::pucch {

/// Decides whether a fit shows a transmission. The noise power comes from the fit's own residual,
/// so the false-alarm rate holds at any level, in a burst of interference too.
struct presence_test {
    delay_filter& filter;
    double false_alarm;
    /// The share of the noise that went with other UEs when they were subtracted.
    float cancelled_share;
    /// A weaker signal, per resource element, is taken for leakage from its neighbours.
    float weakest_power;
    /// The evidence must hold every row, since it is to be subtracted.
    bool needs_waveform;

    unsigned freedom(const channel_fit& fit) const
    {
        return std::max<int>(fit.freedom - static_cast<int>(cancelled_share * fit.elements),
                             fit.branches());
    }

    float noise(const channel_fit& fit) const { return fit.residual / freedom(fit); }

    /// The filter's score in units of the noise power.
    float statistic(const channel_fit& fit) const
    {
        return fit.level_energy > weakest_power * fit.elements
                   ? filter.score(fit.level) / noise(fit)
                   : 0;
    }

    /// The threshold for the best of that many messages, by the union bound.
    float threshold(const channel_fit& fit, double messages) const
    {
        return filter.threshold(false_alarm / messages, freedom(fit));
    }
};

/// The outcome of one attempt at an occasion.
struct evidence {
    reception_status status = reception_status::dtx;
    /// The statistic over its threshold: above 1, something was sent.
    float margin = 0;
    bool passed_crc = false;
    /// The likeliest message, even when the status is not `ok`.
    uci message;
    /// The rows of that message; the DM-RS alone if that is enough, or a CRC has failed.
    known_rows known;
    channel_fit fit;
    offsets assumed;
    /// Holds the rows that `known` points to.
    aligned_vector<cfloat> values;

    /// Takes `values` as the whole of the waveform.
    void know_all_rows(const waveform& waveform);
};

/// A margin that no rival message, and no colouring of the noise, can account for.
constexpr float decisive_margin = 4;

/// The part of a receiver that differs between the formats.
class demodulator
{
public:
    virtual ~demodulator() = default;

    /// `mean_snr` is per resource element, as learnt so far.
    virtual void decide(const occasion& received,
                        slot_index slot,
                        uci_size size,
                        const presence_test& test,
                        float mean_snr,
                        evidence& result) = 0;

    /// A cheap measure of how well the offsets that the occasion was loaded with suit it.
    virtual float strength(const occasion& received, slot_index slot, uci_size size) = 0;
};

/// The waveform must outlive it.
std::unique_ptr<demodulator> make_demodulator(waveform& waveform, unsigned antennas);

} // namespace gr::nru::pucch
