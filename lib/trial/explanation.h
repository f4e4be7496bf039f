#pragma once

#include "trial/channel_summary.h"

namespace gr::nru {

/// The trial in words, as `nru check` prints it.
std::string explain(const trial_config& trial, const std::vector<channel_summary>& channels);

} // namespace gr::nru
