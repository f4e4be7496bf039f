#include "pucch/config.h"

#include <algorithm>

namespace gr::nru::pucch {

const resource& config::resource_for(unsigned bits) const
{
    return std::find_if(sets.begin(), sets.end() - 1,
                        [&](const auto& set) { return bits <= set.max_bits; })
        ->resource;
}

bool config::moves_for_sr(const uci& message) const
{
    return sr_resource && message.sr && !message.bits.empty() &&
           resource_for(message.bits.size()).format == 1;
}

std::vector<config::placement> config::placements(const carrier& carrier) const
{
    std::vector<placement> all;
    const auto add = [&](const resource& resource, unsigned set, bool is_sr_resource,
                         unsigned first, unsigned last) {
        for (const unsigned rb_set : resource.rb_sets) {
            for (unsigned bits = first; bits <= last; ++bits) {
                const allocation where = allocate(carrier, resource, rb_set, { bits, has_sr });
                if (bits == first ||
                    where.resource_elements() != all.back().where.resource_elements())
                    all.push_back({ resource, set, is_sr_resource, rb_set, where, bits, bits });
                all.back().max_bits = bits;
            }
        }
    };
    unsigned first = min_bits;
    for (unsigned set = 0; set < sets.size(); ++set) {
        add(sets[set].resource, set, false, first, sets[set].max_bits);
        if (sr_resource && sets[set].resource.format == 1)
            add(*sr_resource, set, true, std::max(first, 1U), sets[set].max_bits);
        first = std::max(first, sets[set].max_bits + 1);
    }
    return all;
}

} // namespace gr::nru::pucch
