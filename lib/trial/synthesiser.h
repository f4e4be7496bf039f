#pragma once

#include "carrier/slot_writer.h"
#include "trial/traffic.h"
#include "trial/ue_modulator.h"

#include <functional>

namespace gr::nru {

/// Whether a burst that starts with symbol 0 gets a cyclic-prefix extension.
bool extends_first_symbol(const trial_config& trial);

/// A burst's first symbol on the whole carrier, from which its extension is made.
void isolate_first_symbol(const carrier& carrier,
                          const allocation& where,
                          const cfloat* values,
                          float amplitude,
                          std::vector<cfloat>& symbol);

/// The clean transmission of all UEs of a trial, in an open loop and without sensing.
class synthesiser
{
public:
    /// The trial must outlive it.
    synthesiser(const trial_config& trial, slot_index first_slot);

    /// Called with a line of JSON for each PUCCH and PUSCH that is sent or expected.
    using listener = std::function<void(const std::string&)>;

    /// Maps the next slot, with elements of unit power.
    const resource_grid& next_grid(const listener& on_sent = {});

    using sample_sink = std::function<void(const cfloat*, std::size_t)>;

    /// Writes so many further slots as samples, to the end of the last.
    void write(slot_index slots, const sample_sink& sink, const listener& on_sent = {});

private:
    struct station {
        float amplitude;
        ue_traffic traffic;
        ue_modulator modulator;
    };

    void map_slot(float gain, const listener& on_sent);

    const trial_config& d_trial;
    slot_index d_slot;
    std::vector<station> d_stations;
    resource_grid d_grid;
    std::vector<slot_writer::extension> d_extensions;
    /// A symbol for each burst that can be sent in one slot.
    std::vector<std::vector<cfloat>> d_first_symbols;
};

} // namespace gr::nru
