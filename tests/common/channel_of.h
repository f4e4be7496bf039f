#pragma once

#include "channel/grid_channel.h"

namespace gr::nru {

/// A channel whose fading is drawn anew in every slot.
inline channel::config channel_of(channel::model model,
                                  std::optional<double> snr_db,
                                  unsigned antennas = 2,
                                  double doppler_hz = 10)
{
    channel::config config;
    config.model = model;
    config.doppler_hz = doppler_hz;
    config.redraw_each_slot = true;
    config.snr_db = snr_db;
    config.antennas = antennas;
    return config;
}

} // namespace gr::nru
