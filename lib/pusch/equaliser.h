#pragma once

#include "pusch/channel_estimator.h"
#include "support/fft.h"

namespace gr::nru::pusch {

/// Turns received symbols into estimates of the modulation symbols.
///
/// A burst from another system may hit symbols that have no pilots to show it. So the noise of
/// each symbol and band is measured on the data too, and the estimates are weighed down by it.
class equaliser
{
public:
    equaliser(const config& config, const geometry& geometry);

    /// Takes all symbols that the layout prepares. `offset` is in turns per symbol.
    void equalise(const received_slot& received,
                  const channel_estimator& channel,
                  const time_layout& layout,
                  double offset);

    /// One per data element of the layout.
    estimates data() { return { d_real.data(), d_imag.data(), d_precision.data() }; }

    /// The symbols in which the noise is several times the usual.
    symbol_set interfered() const { return d_interfered; }

    /// For a symbol that puncturing may have withheld: ln of how much likelier it is that the UE
    /// sent it than that it holds only noise or another's burst. Otherwise 0.
    float presence(unsigned symbol) const { return d_presence[symbol]; }

private:
    /// One band of one symbol.
    struct stretch {
        estimates values;
        unsigned subcarriers;
        unsigned antennas;
        combining_sums sums;
    };

    void equalise_band(stretch stretch, unsigned symbol, bool beside_dmrs);
    void undo_precoding(estimates values);
    float noise_rise(const stretch& stretch, unsigned elements) const;
    static float presence_in(const stretch& stretch);

    unsigned d_bits_per_symbol;
    /// The variance of |value|^2 on a subcarrier.
    float d_power_variance;
    /// The symbols before this one may have been withheld.
    unsigned d_first_certain = 0;
    std::optional<fft> d_inverse_precoder;
    aligned_vector<float> d_real;
    aligned_vector<float> d_imag;
    aligned_vector<float> d_precision;
    symbol_set d_interfered;
    curve d_presence{};
};

} // namespace gr::nru::pusch
