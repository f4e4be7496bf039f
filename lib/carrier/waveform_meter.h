#pragma once

#include "carrier/burst.h"
#include "support/fft.h"

namespace gr::nru {

/// Measures the envelope of bursts that share one allocation, oversampled at least six times.
class envelope_meter
{
public:
    explicit envelope_meter(const allocation& where);

    void add(const burst& burst);

    /// Peak over mean power, of the worst burst.
    double papr_db() const { return to_db(d_worst_ratio); }

    /// (20 log10(r.m.s. of v^3) - 1.52) / 1.56 over all bursts, with v the normalised envelope.
    double cubic_metric_db() const;

private:
    fft d_inverse;
    double d_worst_ratio = 0;
    double d_power = 0;
    double d_cubed_power = 0;
    double d_samples = 0;
};

/// The band that holds 99 % of the power of an allocation's subcarriers.
double occupied_bandwidth_hz(const carrier& carrier, const allocation& where);

/// By how much an allocation's power exceeds the most of it in any 1 MHz, averaged over the burst.
/// Under a spectral-density limit, the UE may send that much more than the limit.
double spreading_gain_db(const carrier& carrier, const allocation& where);

} // namespace gr::nru
