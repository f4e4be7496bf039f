#include "carrier/burst.h"

#include <algorithm>

namespace gr::nru {

unsigned allocation::resource_elements() const
{
    unsigned count = 0;
    for (const auto& hop : hops)
        count += hop.symbols * hop.subcarriers();
    return count;
}

prb_list allocation::prbs() const
{
    const prb_list& first = hops.front().prbs;
    const prb_list& last = hops.back().prbs;
    prb_list all;
    std::set_union(first.begin(), first.end(), last.begin(), last.end(), std::back_inserter(all));
    return all;
}

bool overlap(const allocation& a, const allocation& b)
{
    for (const auto& x : a.hops)
        for (const auto& y : b.hops)
            if (x.first_symbol < y.end_symbol() && y.first_symbol < x.end_symbol() &&
                std::find_first_of(x.prbs.begin(), x.prbs.end(), y.prbs.begin(), y.prbs.end()) !=
                    x.prbs.end())
                return true;
    return false;
}

void map_burst(
    const allocation& where, const cfloat* values, float amplitude, cfloat* slot, unsigned stride)
{
    for (const auto& hop : where.hops)
        for (unsigned symbol = hop.first_symbol; symbol < hop.end_symbol(); ++symbol)
            for (const unsigned prb : hop.prbs) {
                cfloat* out = slot + symbol * stride + prb * subcarriers_per_prb;
                for (unsigned k = 0; k < subcarriers_per_prb; ++k)
                    out[k] += amplitude * *values++;
            }
}

} // namespace gr::nru
