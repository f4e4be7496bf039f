#include "api/burst_item.h"

#include "trial/ue_modulator.h"

#include <cstring>

namespace gr::nru {

unsigned burst_item_size(const trial_config& trial)
{
    constexpr unsigned page = 4096;
    unsigned elements = 0;
    for (const auto& ue : trial.ues)
        for (const channel_kind channel : channel_kinds)
            for (const allocation& where : allocations_of(trial, ue, channel))
                elements = std::max(elements, where.resource_elements());
    return page * divide_up(sizeof(burst_header) + elements * sizeof(cfloat), page);
}

void write_burst_item(burst_header header, const burst* burst, void* item)
{
    if (burst != nullptr) {
        for (const hop& hop : burst->where.hops) {
            auto& stored = header.hops[header.hop_count++] = { hop.first_symbol, hop.symbols, {} };
            for (const unsigned prb : hop.prbs)
                stored.prbs.set(prb);
        }
        std::memcpy(static_cast<char*>(item) + sizeof header, burst->values.data(),
                    burst->where.resource_elements() * sizeof(cfloat));
    }
    std::memcpy(item, &header, sizeof header);
}

const cfloat* read_burst_item(const void* item,
                              unsigned item_size,
                              const carrier& carrier,
                              burst_header& header,
                              allocation& where)
{
    std::memcpy(&header, item, sizeof header);
    where.hops.resize(std::min<std::size_t>(header.hop_count, header.hops.size()));
    for (unsigned i = 0; i < where.hops.size(); ++i) {
        const auto& [first_symbol, symbols, prbs] = header.hops[i];
        if (first_symbol >= symbols_per_slot || symbols == 0 ||
            symbols > symbols_per_slot - first_symbol)
            return nullptr;
        where.hops[i] = { first_symbol, symbols, {} };
        for (unsigned prb = 0; prb < carrier.n_prb; ++prb)
            if (prbs[prb])
                where.hops[i].prbs.push_back(prb);
    }
    if (where.hops.empty() ||
        sizeof header + where.resource_elements() * sizeof(cfloat) > item_size)
        return nullptr;
    return reinterpret_cast<const cfloat*>(static_cast<const char*>(item) + sizeof header);
}

} // namespace gr::nru
