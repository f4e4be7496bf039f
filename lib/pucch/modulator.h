#pragma once

#include "pucch/config.h"
#include "pucch/waveform.h"

namespace gr::nru::pucch {

/// One UE's PUCCH transmitter, up to the resource elements.
class modulator
{
public:
    modulator(const carrier& carrier, const config& config);

    /// The resource that carries a message; null when there is nothing to send, as for a negative
    /// scheduling request alone. The size must be one that the configuration allows.
    const resource* resource_for(const uci& message) const;

    /// `rb_set` is one of the candidates of resource_for().
    void modulate(slot_index slot, const uci& message, unsigned rb_set, burst& out);

private:
    bool moves_for_sr(const uci& message) const;

    config d_config;
    std::vector<config::placement> d_placements;
    std::vector<std::unique_ptr<waveform>> d_waveforms;
};

} // namespace gr::nru::pucch
