#include "trial/resource_sets.h"

#include "coding/uci_coding.h"
#include "pucch/resource_reader.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru {
namespace {

using resource_set = pucch::config::resource_set;

constexpr unsigned max_sets = 4;

/// The highest maxCodeRate of TS 38.213 table 9.2.5.2-1.
constexpr double highest_code_rate = 0.8;

/// The most HARQ-ACK bits that stay within the code rate in every RB set.
unsigned capacity_of(const carrier& carrier, const pucch::resource& resource, bool has_sr)
{
    if (!resource.is_coded())
        return 2;
    unsigned prbs = max_prbs;
    for (const unsigned rb_set : resource.rb_sets)
        prbs = std::min<unsigned>(
            prbs, allocate(carrier, resource, rb_set, { max_uci_bits }).hops[0].prbs.size());
    const unsigned coded_bits = prbs * coded_bits_per_prb(resource);
    const double most = coded_bits * resource.max_code_rate.value_or(highest_code_rate);
    unsigned total = 3 + has_sr;
    while (uci_fits(total + 1, coded_bits) && !uci_is_ambiguous(total + 1, coded_bits) &&
           total + 1 + uci_crc_bits(total + 1, coded_bits) <= most)
        ++total;
    return total - has_sr;
}

resource_set
read_set(const section& keys, const pucch::resource& resource, const carrier& carrier, bool has_sr)
{
    if (resource.cycling_intervals.size() == 2)
        keys.fail("cycling_interval",
                  "a pair carries exactly 2 bits, and cannot go with a live codebook");
    const unsigned capacity = capacity_of(carrier, resource, has_sr);
    return { static_cast<unsigned>(
                 keys.integer("max_bits", resource.is_coded() ? 3 : 2, capacity, capacity)),
             resource };
}

/// The other kind of format, on the same PRBs and symbols.
pucch::resource counterpart(const pucch::resource& given)
{
    pucch::resource made = given;
    made.format = (given.is_coded() ? 0 : 2) + given.is_long();
    // UEs that share by cover code stay apart by cyclic shift.
    made.initial_cyclic_shift = given.occ_index;
    made.interlaces.resize(std::min<std::size_t>(given.interlaces.size(), 1));
    made.prbs = made.occ_length = 1;
    made.occ_index = made.time_domain_occ = 0;
    made.pi2_bpsk = made.additional_dmrs = false;
    made.max_code_rate.reset();
    made.second_hop_interlace.reset();
    return made;
}

} // namespace

unsigned read_resource_sets(const section& ue_keys,
                            const section& pucch_keys,
                            const pucch::resource& main,
                            const carrier& carrier,
                            pucch::config& config)
{
    auto& sets = config.sets;
    sets = { read_set(pucch_keys, main, carrier, config.has_sr) };
    const unsigned main_bits = sets[0].max_bits;
    const auto with_size = [&](unsigned bits) {
        return std::find_if(sets.begin(), sets.end(),
                            [&](const resource_set& set) { return set.max_bits == bits; });
    };

    if (const auto further = ue_keys.find("pucch_sets")) {
        auto known = pucch::resource_keys();
        known.emplace_back("max_bits");
        for (const auto& item : further->items(1, max_sets - 1)) {
            const section keys(item, known);
            const resource_set set =
                read_set(keys, pucch::read_resource(keys, carrier), carrier, config.has_sr);
            if (with_size(set.max_bits) != sets.end())
                keys.fail("max_bits",
                          fmt::format("another set ends at {} bits too; each needs its own size",
                                      set.max_bits));
            sets.push_back(set);
        }
    }
    if (with_size(2) == sets.end() || sets.size() == 1) {
        const pucch::resource made = counterpart(main);
        sets.push_back({ capacity_of(carrier, made, config.has_sr), made });
    }
    std::sort(sets.begin(), sets.end(),
              [](const auto& a, const auto& b) { return a.max_bits < b.max_bits; });
    config.min_bits = config.has_sr ? 0 : 1;
    return with_size(main_bits) - sets.begin();
}

} // namespace gr::nru
