#pragma once

#include "iq/reader.h"

#include <gnuradio/nru/trial.h>

namespace gr::nru {

inline iq::read_options read_options_of(const recording_format& format)
{
    iq::read_options options;
    options.format = format.sample_type;
    if (format.sample_rate != 0)
        options.rate = format.sample_rate;
    if (format.antennas != 0)
        options.antennas = format.antennas;
    return options;
}

} // namespace gr::nru
