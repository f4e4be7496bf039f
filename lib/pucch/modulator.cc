#include "pucch/modulator.h"

#include <stdexcept>

namespace gr::nru::pucch {

modulator::modulator(const carrier& carrier, const config& config)
    : d_config(config), d_placements(config.placements(carrier))
{
    for (const auto& placement : d_placements)
        d_waveforms.push_back(
            make_waveform(carrier, placement.resource, config.rnti, placement.where));
}

void modulator::modulate(slot_index slot, const uci& message, unsigned rb_set, burst& out)
{
    for (unsigned i = 0; i < d_placements.size(); ++i) {
        const auto& placement = d_placements[i];
        if (placement.rb_set == rb_set && placement.carries(message.bits.size()) &&
            placement.is_sr_resource == d_config.moves_for_sr(message)) {
            out.where = placement.where;
            out.values.resize(d_waveforms[i]->size());
            d_waveforms[i]->modulate(slot, message, d_config.has_sr, out.values.data());
            return;
        }
    }
    throw std::logic_error("no PUCCH resource has that size and RB set");
}

} // namespace gr::nru::pucch
