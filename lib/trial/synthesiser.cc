#include "trial/synthesiser.h"

namespace gr::nru {

bool extends_first_symbol(const trial_config& trial)
{
    if (trial.lbt.cp_extension == 0)
        return false;
    for (const auto& ue : trial.ues)
        for (const channel_kind channel : channel_kinds)
            for (const allocation& where : allocations_of(trial, ue, channel))
                if (where.first_symbol() == 0)
                    return true;
    return false;
}

void isolate_first_symbol(const carrier& carrier,
                          const allocation& where,
                          const cfloat* values,
                          float amplitude,
                          std::vector<cfloat>& symbol)
{
    symbol.assign(carrier.subcarriers(), 0);
    map_burst({ { { 0, 1, where.hops[0].prbs } } }, values, amplitude, symbol.data(), 0);
}

synthesiser::synthesiser(const trial_config& trial, slot_index first_slot)
    : d_trial(trial), d_slot(first_slot), d_grid(trial.carrier),
      d_first_symbols(trial.ues.size() * channel_kinds.size())
{
    d_stations.reserve(trial.ues.size());
    for (const auto& ue : trial.ues)
        d_stations.push_back({ ue.amplitude, { trial, ue, first_slot }, { trial, ue } });
}

void synthesiser::map_slot(float gain, const listener& on_sent)
{
    d_grid.clear();
    d_extensions.clear();
    std::multimap<unsigned, std::string> lines; // in the receiver's order
    for (auto& [amplitude, traffic, modulator] : d_stations) {
        const uplink& sent = traffic.next(d_slot);
        for (const channel_kind channel : channel_kinds) {
            const transmission& how = sent.on(channel);
            const burst* burst = modulator.modulate(sent, channel);
            if (on_sent && channel != channel_kind::beacon &&
                (burst != nullptr || traffic.expected().has(channel)))
                lines.emplace(
                    burst ? how.start_symbol
                          : traffic.expected().first_symbol(d_trial.ue(sent.rnti), channel),
                    to_json(sent, channel, burst ? modulator.transport_block() : bit_vector{}));
            if (burst == nullptr)
                continue;
            map_burst(burst->where, burst->values.data(), gain * amplitude, d_grid.symbol(0, 0),
                      d_grid.subcarriers());
            if (how.extension_samples > 0) {
                auto& symbol = d_first_symbols[d_extensions.size()];
                isolate_first_symbol(d_trial.carrier, burst->where, burst->values.data(),
                                     gain * amplitude, symbol);
                d_extensions.push_back({ how.start_symbol, how.extension_samples, symbol.data() });
            }
        }
    }
    for (const auto& [symbol, line] : lines)
        on_sent(line);
    ++d_slot;
}

const resource_grid& synthesiser::next_grid(const listener& on_sent)
{
    map_slot(1, on_sent);
    return d_grid;
}

void synthesiser::write(slot_index slots, const sample_sink& sink, const listener& on_sent)
{
    const float gain = element_amplitude(d_trial);
    slot_writer writer(d_trial.carrier, extends_first_symbol(d_trial));
    aligned_vector<cfloat> samples(d_trial.carrier.samples_per_slot());
    for (; slots > 0; --slots) {
        map_slot(gain, on_sent);
        sink(samples.data(),
             writer.write(d_grid.symbol(0, 0), d_slot - 1, d_extensions, samples.data()));
    }
    if (writer.held() > 0)
        sink(samples.data(), writer.flush(samples.data()));
}

} // namespace gr::nru
