#include "sync/sender.h"

#include "pucch/coded_waveform.h"

#include <algorithm>

namespace gr::nru::sync {
namespace {

/// Values as in a burst, with zeros where they are unknown.
using known_values = aligned_vector<cfloat>;

/// `bursts` holds every variant of the frame's first slot, then of its second, and so on.
signature
make_signature(const allocation& where, unsigned variants, const std::vector<known_values>& bursts)
{
    signature result{ where, {}, {}, variants, {} };
    const unsigned width = where.hops[0].subcarriers();
    const auto row_of = [&](const known_values& values, unsigned symbol) {
        return &values.at((symbol - where.first_symbol()) * width);
    };
    for (unsigned symbol = where.first_symbol(); symbol < where.end_symbol(); ++symbol) {
        std::vector<unsigned> comb;
        for (unsigned k = 0; k < subcarriers_per_prb; ++k)
            if (row_of(bursts[0], symbol)[k] != cfloat{})
                comb.push_back(k);
        if (comb.empty())
            continue;
        const unsigned hop = symbol >= where.hops[0].end_symbol();
        result.rows.push_back({ symbol, hop, hop });
        result.comb = comb;
    }
    if (result.comb.size() < 2)
        throw std::invalid_argument("synchroniser: a PRB needs two known values in a symbol");

    for (const known_values& values : bursts)
        for (const auto& row : result.rows)
            for (unsigned first = 0; first < width; first += subcarriers_per_prb)
                for (const unsigned k : result.comb) {
                    const cfloat value = row_of(values, row.symbol)[first + k];
                    result.values.push_back(value / std::abs(value));
                }
    return result;
}

signature coded_signature(const carrier& carrier, const pucch::coded_waveform& waveform)
{
    std::vector<known_values> bursts;
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        known_values& values = bursts.emplace_back(waveform.size());
        const cfloat* pilots = waveform.pilots(slot);
        for (const unsigned row : waveform.pilot_rows()) {
            std::copy_n(pilots, waveform.width(), &values[row * waveform.width()]);
            pilots += waveform.width();
        }
    }
    signature result = make_signature(waveform.where(), 1, bursts);
    result.hides_slot_number =
        waveform.resource().format == 2 && waveform.resource().occ_length == 4;
    return result;
}

/// One message for each sequence that format 0 may send. Any one will do for format 1.
std::vector<pucch::uci> distinct_messages(const pucch::config::placement& placement, bool has_sr)
{
    const pucch::resource& resource = placement.resource;
    if (resource.format == 1)
        return { { {}, true } };
    std::map<std::pair<unsigned, unsigned>, pucch::uci> by_codeword;
    for (unsigned bits = placement.min_bits; bits <= placement.max_bits; ++bits)
        for (const pucch::uci& message : pucch::short_messages(resource, { bits, has_sr })) {
            const auto [shift, interval] = pucch::format0_codeword(resource, message);
            by_codeword[{ shift, interval }] = message;
        }
    std::vector<pucch::uci> messages;
    for (const auto& entry : by_codeword)
        messages.push_back(entry.second);
    return messages;
}

signature pucch_signature(const carrier& carrier,
                          const pucch::config& ue,
                          const pucch::config::placement& placement)
{
    const auto waveform = make_waveform(carrier, placement.resource, ue.rnti, placement.where);
    if (placement.resource.is_coded())
        return coded_signature(carrier, static_cast<const pucch::coded_waveform&>(*waveform));

    const std::vector<pucch::uci> messages = distinct_messages(placement, ue.has_sr);
    std::vector<known_values> bursts;
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot)
        for (const pucch::uci& message : messages)
            waveform->modulate(slot, message, ue.has_sr,
                               bursts.emplace_back(waveform->size()).data());
    signature result = make_signature(placement.where, messages.size(), bursts);
    if (placement.resource.format == 1)
        for (unsigned row = 1; row < result.rows.size(); row += 2)
            result.rows[row].group += 2;
    return result;
}

} // namespace

sender make_sender(const carrier& carrier, const known_pilots& pilots)
{
    std::vector<known_values> bursts;
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot)
        bursts.push_back(pilots.slots.at(slot).values);
    return { pilots.occasions, { make_signature(pilots.slots[0].where, 1, bursts) } };
}

std::vector<sender> list_senders(const carrier& carrier, const uplink& uplink)
{
    std::vector<sender> senders;
    for (const pucch::config& ue : uplink.pucch) {
        senders.push_back({ ue.occasions, {} });
        for (const auto& placement : ue.placements(carrier))
            senders.back().signatures.push_back(pucch_signature(carrier, ue, placement));
    }
    for (const known_pilots& pilots : uplink.pusch)
        senders.push_back(make_sender(carrier, pilots));
    return senders;
}

unsigned shortest_period(const std::vector<sender>& senders)
{
    unsigned shortest = senders.at(0).occasions.period;
    for (const sender& sender : senders)
        shortest = std::min(shortest, sender.occasions.period);
    return shortest;
}

periodicity in_any_frame(const carrier& carrier, periodicity occasions)
{
    const unsigned period = std::gcd(occasions.period, carrier.slots_per_frame());
    return { period, occasions.offset % period };
}

} // namespace gr::nru::sync
