#include "sync/beacon_placement.h"

#include "carrier/interlace.h"

#include <algorithm>

namespace gr::nru::sync {
namespace {

/// With fewer, a decoded frame count could not be told from chance.
constexpr unsigned min_data_elements = 120;

/// The beacon carries more bits than a PUCCH of the same reach, and is found without a hint.
constexpr unsigned elements_per_pucch_element = 4;
constexpr unsigned min_wanted_elements = 960;

struct reservation {
    periodicity occasions;
    allocation where;
};

std::vector<unsigned> given_or_all(std::optional<unsigned> given, unsigned first, unsigned end)
{
    if (given)
        return { *given };
    std::vector<unsigned> all(end - first);
    std::iota(all.begin(), all.end(), first);
    return all;
}

unsigned data_elements(const hop& hop)
{
    unsigned rows = 0;
    for (unsigned row = 0; row < hop.symbols; ++row)
        rows += !is_beacon_pilot(row);
    return rows * hop.subcarriers();
}

class placer
{
public:
    placer(const carrier& carrier, const beacon_config& config, const uplink& uplink)
        : d_carrier(carrier), d_config(config)
    {
        for (const pucch::config& ue : uplink.pucch)
            for (const auto& placement : ue.placements(carrier)) {
                d_taken.push_back({ ue.occasions, placement.where });
                d_wanted = std::max(d_wanted, elements_per_pucch_element *
                                                  placement.where.resource_elements());
            }
        for (const known_pilots& pusch : uplink.pusch)
            d_taken.push_back({ pusch.occasions, pusch.slots.at(0).where });
    }

    /// The first UE's comes first, so that the beacon occupies no further channel.
    std::vector<unsigned> rb_sets_by_preference() const
    {
        const rb_set_list ranges = rb_sets(d_carrier);
        std::vector<unsigned> sets = given_or_all(d_config.rb_set, 0, ranges.size());
        const unsigned prb = d_taken.empty() ? 0 : d_taken[0].where.hops[0].prbs[0];
        std::stable_partition(sets.begin(), sets.end(),
                              [&](unsigned set) { return prb < ranges[set].end(); });
        return sets;
    }

    std::optional<beacon_place> best_in(unsigned rb_set) const
    {
        const unsigned frame = d_carrier.slots_per_frame();
        std::optional<beacon_place> best;
        unsigned most = 0;
        for (const unsigned symbols : given_or_all(d_config.symbols, 2, symbols_per_slot + 1))
            for (const unsigned slot : given_or_all(d_config.slot, 0, frame))
                for (const unsigned first :
                     given_or_all(d_config.start_symbol, 0, symbols_per_slot)) {
                    if (first + symbols > symbols_per_slot || most >= d_wanted)
                        continue;
                    const periodicity occasions{ d_config.period_frames * frame, slot };
                    const hop hop = free_part(occasions, rb_set, first, symbols);
                    const unsigned elements = symbols * hop.subcarriers();
                    if (elements > most && data_elements(hop) >= min_data_elements) {
                        most = elements;
                        best = { occasions, rb_set, { { hop } } };
                    }
                }
        return best;
    }

private:
    /// Interlaces that are asked for must all be free.
    hop free_part(periodicity occasions, unsigned rb_set, unsigned first, unsigned symbols) const
    {
        const bool are_given = !d_config.interlaces.empty();
        hop result{ first, symbols, {} };
        for (const unsigned interlace :
             are_given ? d_config.interlaces : given_or_all({}, 0, d_carrier.interlace_count())) {
            const prb_list prbs = interlace_prbs(d_carrier, interlace, rb_set);
            const allocation part{ { { first, symbols, prbs } } };
            if (std::none_of(d_taken.begin(), d_taken.end(), [&](const reservation& taken) {
                    return taken.occasions.meets(occasions) && overlap(taken.where, part);
                }))
                result.prbs.insert(result.prbs.end(), prbs.begin(), prbs.end());
            else if (are_given)
                return {};
        }
        std::sort(result.prbs.begin(), result.prbs.end());
        return result;
    }

    const carrier& d_carrier;
    const beacon_config& d_config;
    std::vector<reservation> d_taken;
    unsigned d_wanted = min_wanted_elements;
};

} // namespace

beacon_place place_beacon(const carrier& carrier, const beacon_config& config, const uplink& uplink)
{
    const placer placer(carrier, config, uplink);
    for (const unsigned rb_set : placer.rb_sets_by_preference())
        if (const auto place = placer.best_in(rb_set))
            return *place;
    throw bad_key("beacon",
                  "finds no room beside the UEs; it needs two symbols of a free interlace of 10 "
                  "PRBs, or as much, in one slot of the frame. Leave its keys open, or give a UE "
                  "fewer symbols or a longer period_slots");
}

} // namespace gr::nru::sync
