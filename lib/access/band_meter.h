#pragma once

#include "access/config.h"
#include "access/short_spectra.h"
#include "access/tick.h"

namespace gr::nru::access {

/// Measures each RB set's power in successive windows of 2 us, one a tick.
///
/// The window is half a sine. Its squares add up to 1 at this spacing, so every sample counts the
/// same, and its spectrum is narrow enough for the gap between two channels. A filter as selective
/// would ring for longer.
class band_meter
{
public:
    band_meter(const carrier& carrier, double sample_rate, const config& config);

    /// Samples in a window.
    unsigned length() const { return d_spectra.length(); }

    /// Measures the next windows, each given by its first sample, in mW and without their DC
    /// offset. A power is not finite if a sample is not.
    void measure(const std::vector<const cfloat*>& windows, rb_set_powers* powers);

    /// The next window does not follow the last.
    void forget_offset() { d_offset_weight = 0; }

private:
    using passband = std::vector<short_spectra::term>;

    passband make_passband(const channel_band& band, double sample_rate, double gain) const;
    void measure_batch(const cfloat* const* windows, unsigned count, rb_set_powers* powers);
    void track_offset(cfloat mean, float power);

    short_spectra d_spectra;
    std::vector<passband> d_passbands;

    /// A window with less power than this is as quiet as any.
    float d_quiet_power;
    cfloat d_offset;
    float d_offset_weight = 0;
};

} // namespace gr::nru::access
