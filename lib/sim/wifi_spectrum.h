#pragma once

#include "carrier/carrier.h"

namespace gr::nru::sim {

/// For each PRB, the power that a Wi-Fi burst of unit power on an RB set leaves in one resource
/// element. It is measured on the interferers' own waveform, through the OFDM demodulator, and so
/// holds the burst's edges and what leaks into the other RB sets.
std::vector<float> wifi_spectrum(const carrier& carrier, unsigned rb_set);

} // namespace gr::nru::sim
