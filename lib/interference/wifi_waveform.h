#pragma once

#include "support/random.h"

namespace gr::nru::interference {

/// The pieces of an 802.11a-like burst at one frequency and sample rate, each of unit power.
///
/// They are rendered once, and a burst is their overlapping sum. Each piece fades in and out over
/// 0.8 us, centred on its nominal ends, which confines the burst to its channel.
class wifi_waveform
{
public:
    static constexpr unsigned symbol_us = 4;
    static constexpr unsigned preamble_us = 16;

    /// Subcarriers beyond half the sample rate are left out.
    wifi_waveform(double center_hz, double sample_rate, random_stream random);

    /// Samples by which a piece begins before its nominal start.
    unsigned lead() const { return d_lead; }

    /// The short and the long training field.
    const aligned_vector<cfloat>& preamble() const { return d_preamble; }

    /// One of a stock of OFDM symbols with random QPSK.
    const aligned_vector<cfloat>& symbol(random_stream& random) const
    {
        return d_symbols[random.below(d_symbols.size())];
    }

private:
    unsigned d_lead;
    aligned_vector<cfloat> d_preamble;
    std::vector<aligned_vector<cfloat>> d_symbols;
};

} // namespace gr::nru::interference
