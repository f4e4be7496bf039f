#pragma once

#include "carrier/carrier.h"

#include <string>

namespace gr::nru::radio {

/// The master clock from which a USRP can divide the rate. `product` is as UHD's discovery gives
/// it. Nothing for a radio that is not known here.
std::optional<double> master_clock_for(const std::string& product, double sample_rate);

/// UHD takes the nearest value that it can, mostly in silence. Each throws bad_input unless what
/// it took serves the carrier.
void check_rate(const carrier& carrier, double actual);
void check_frequency(const carrier& carrier, double actual_hz);

} // namespace gr::nru::radio
