#pragma once

#include "pucch/config.h"
#include "pucch/waveform.h"

namespace gr::nru::pucch {

/// One UE's PUCCH transmitter, up to the resource elements.
class modulator
{
public:
    modulator(const carrier& carrier, const config& config);

    /// The message is not empty, and `rb_set` is a candidate of the resource that carries it.
    void modulate(slot_index slot, const uci& message, unsigned rb_set, burst& out);

private:
    config d_config;
    std::vector<config::placement> d_placements;
    std::vector<std::unique_ptr<waveform>> d_waveforms;
};

} // namespace gr::nru::pucch
