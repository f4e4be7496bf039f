#include "pucch/sharing.h"

#include <algorithm>

namespace gr::nru::pucch {
namespace {

/// Every initial shift and interval that the placement may send.
std::vector<codeword> sequences_of(const config::placement& placement, bool has_sr)
{
    const resource& resource = placement.resource;
    if (resource.format == 1)
        return { { resource.initial_cyclic_shift, resource.cycling_intervals[0] } };
    std::vector<codeword> sequences;
    for (unsigned bits = placement.min_bits; bits <= placement.max_bits; ++bits)
        for (const uci& message : short_messages(resource, { bits, has_sr })) {
            const auto [shift, interval] = format0_codeword(resource, message);
            sequences.push_back(
                { (resource.initial_cyclic_shift + shift) % subcarriers_per_prb, interval });
        }
    return sequences;
}

bool same_base_sequence(const resource& a, const resource& b)
{
    return a.hopping_id == b.hopping_id && a.group_hopping == b.group_hopping &&
           (a.hops() == b.hops() || a.group_hopping == group_hopping::neither);
}

bool same_elements(const allocation& a, const allocation& b)
{
    return std::equal(
        a.hops.begin(), a.hops.end(), b.hops.begin(), b.hops.end(), [](const hop& x, const hop& y) {
            return x.first_symbol == y.first_symbol && x.symbols == y.symbols && x.prbs == y.prbs;
        });
}

sharing
of_sequences(const config::placement& a, bool a_has_sr, const config::placement& b, bool b_has_sr)
{
    if (!same_base_sequence(a.resource, b.resource) ||
        a.resource.is_interlaced() != b.resource.is_interlaced())
        return sharing::collision;
    sharing worst = sharing::by_cyclic_shift;
    for (const codeword x : sequences_of(a, a_has_sr))
        for (const codeword y : sequences_of(b, b_has_sr))
            if (x.interval != y.interval)
                worst = std::max(worst, sharing::by_cycling_interval);
            else if (x.shift == y.shift)
                worst = sharing::collision;

    const bool covers_differ = a.resource.format == 1 && b.resource.format == 1 &&
                               same_elements(a.where, b.where) &&
                               a.resource.time_domain_occ != b.resource.time_domain_occ;
    return covers_differ ? std::min(worst, sharing::by_cover_code) : worst;
}

bool covers_are_orthogonal(const resource& a, const resource& b)
{
    const unsigned shorter = std::min(a.occ_length, b.occ_length);
    if (a.format != b.format || a.occ_index % shorter == b.occ_index % shorter)
        return false;
    return a.format == 2 || (same_base_sequence(a, b) && dmrs_symbols(a) == dmrs_symbols(b));
}

sharing
sharing_of(const config::placement& a, bool a_has_sr, const config::placement& b, bool b_has_sr)
{
    if (!overlap(a.where, b.where))
        return sharing::apart;
    if (!a.resource.is_coded() && !b.resource.is_coded())
        return of_sequences(a, a_has_sr, b, b_has_sr);
    const bool aligned = a.resource.format == 2 || same_elements(a.where, b.where);
    return aligned && covers_are_orthogonal(a.resource, b.resource) ? sharing::by_cover_code
                                                                    : sharing::collision;
}

} // namespace

std::vector<shared_pair> shared_pairs(const carrier& carrier, const std::vector<config>& ues)
{
    std::vector<std::vector<config::placement>> placements;
    std::vector<shared_pair> pairs;
    for (unsigned second = 0; second < ues.size(); ++second) {
        placements.push_back(ues[second].placements(carrier));
        for (unsigned first = 0; first < second; ++first) {
            if (!ues[first].occasions.meets(ues[second].occasions))
                continue;
            sharing worst = sharing::apart;
            for (const auto& a : placements[first])
                for (const auto& b : placements[second])
                    worst =
                        std::max(worst, sharing_of(a, ues[first].has_sr, b, ues[second].has_sr));
            if (worst != sharing::apart)
                pairs.push_back({ first, second, worst });
        }
    }
    return pairs;
}

} // namespace gr::nru::pucch
