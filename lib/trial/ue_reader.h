#pragma once

#include "trial/config.h"

namespace gr::nru {

std::vector<std::string> ue_keys();

/// Reads one element of a trial's `ues`.
ue_config read_ue(const field& value, const carrier& carrier);

} // namespace gr::nru
