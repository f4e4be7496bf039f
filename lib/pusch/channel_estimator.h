#pragma once

#include "pusch/kernels.h"
#include "pusch/pilot_analyser.h"

namespace gr::nru::pusch {

/// Estimates the channel of each PRB, from this slot's pilots alone.
///
/// The coefficients over frequency are expanded once more, in polynomials over time that are
/// orthonormal under the DM-RS symbols' noise. That gives a few terms per PRB with independent
/// noise of power 1. The PRBs of a band show how strong each term is, and so its Wiener gain: the
/// filter follows the delay spread, the Doppler spread and the interference with no model of them.
class channel_estimator
{
public:
    explicit channel_estimator(const received_slot& received);

    /// `offset` is the carrier offset in turns per symbol. The estimate leaves it out.
    void estimate(const received_slot& received,
                  const pilot_analyser& pilots,
                  symbol_set symbols,
                  double offset);

    /// The noise is that of the quietest DM-RS symbols, plus the error of the estimate.
    branch branch_of(const received_slot& received,
                     unsigned antenna,
                     unsigned band,
                     unsigned symbol) const;

    /// Per antenna and resource element.
    float snr() const { return d_snr; }

private:
    struct band_model {
        float noise = 1;
        /// Per symbol, one over its noise; 0 without DM-RS.
        curve precisions{};
        std::array<curve, max_time_terms> polynomials{};
        /// The mean power of each time term's error, per subcarrier.
        std::array<float, max_time_terms> errors{};
    };

    std::size_t index(unsigned antenna, unsigned term, band band) const
    {
        return (antenna * max_time_terms + term) * d_subcarriers + band.first * subcarriers_per_prb;
    }

    void weigh_symbols(const pilot_analyser& pilots,
                       symbol_set symbols,
                       unsigned antenna,
                       unsigned band,
                       unsigned prbs);
    void expand(const pilot_analyser& pilots,
                const band_model& model,
                unsigned antenna,
                band band,
                unsigned term);
    float filter(const pilot_analyser& pilots, unsigned prbs, bool steady, cfloat* channel) const;

    unsigned d_subcarriers;
    unsigned d_time_terms = 0;
    /// Per symbol, what undoes the carrier offset.
    std::array<cfloat, symbols_per_slot> d_turns{};
    per_branch<band_model> d_models{};
    /// One time term of one band.
    std::vector<prb_coefficients> d_expansion;
    /// Per antenna and time term, a value for each subcarrier.
    aligned_vector<cfloat> d_channel;
    float d_snr = 0;
};

} // namespace gr::nru::pusch
