#pragma once

#include "interference/generator.h"
#include "trial/config.h"

namespace gr::nru {

/// The trial's interferers, with their recordings loaded.
interference::generator make_interference(const trial_config& trial);

/// The factor on the UEs' samples at the gNB. It is 1, unless there are both noise and
/// interferers: then the noise is brought to `noise_dbm`, so that their powers in dBm mean
/// something against it.
float receive_gain(const trial_config& trial);

} // namespace gr::nru
