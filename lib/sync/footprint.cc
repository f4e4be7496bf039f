#include "sync/footprint.h"

#include <algorithm>

namespace gr::nru::sync {
namespace {

constexpr std::size_t max_footprint_prbs = 11;

footprint&
find_or_add(std::vector<footprint>& all, prb_list prbs, const std::vector<unsigned>& comb)
{
    prbs.resize(std::min(prbs.size(), max_footprint_prbs));
    for (footprint& known : all)
        if (known.prbs == prbs && known.comb == comb)
            return known;
    return all.emplace_back(footprint{ prbs, comb, {}, {} });
}

/// The cyclic shift that turns the pattern into the values, if there is one.
std::optional<unsigned> shift_between(const std::vector<cfloat>& pattern,
                                      const cfloat* values,
                                      const std::vector<unsigned>& comb)
{
    const auto step = [&](unsigned i) {
        return values[i] * std::conj(pattern[i]) * std::conj(values[i - 1]) * pattern[i - 1];
    };
    for (unsigned shift = 0; shift < subcarriers_per_prb; ++shift) {
        const cfloat expected = phasor(1.0 * shift * (comb[1] - comb[0]) / subcarriers_per_prb);
        unsigned i = 1;
        while (i < pattern.size() && (i % comb.size() == 0 || std::norm(step(i) - expected) < 1e-4))
            ++i;
        if (i == pattern.size())
            return shift;
    }
    return std::nullopt;
}

footprint::shifted_pattern find_or_add(footprint& footprint, const cfloat* values)
{
    unsigned pattern = 0;
    for (; pattern < footprint.patterns.size(); ++pattern)
        if (const auto shift = shift_between(footprint.patterns[pattern], values, footprint.comb))
            return { pattern, *shift };
    footprint.patterns.emplace_back(values, values + footprint.prbs.size() * footprint.comb.size());
    return { pattern, 0 };
}

void add_slot(const carrier& carrier,
              const signature& signature,
              unsigned slot,
              std::vector<footprint>& all)
{
    for (unsigned row = 0; row < signature.rows.size(); ++row) {
        footprint& footprint = find_or_add(all, signature.prbs(row), signature.comb);
        const unsigned symbol = signature.rows[row].symbol;
        footprint::row added{ slot * carrier.samples_per_slot() + carrier.symbol_start(symbol) +
                                  carrier.prefix_length(symbol),
                              {} };
        for (unsigned variant = 0; variant < signature.variants; ++variant)
            added.variants.push_back(
                find_or_add(footprint, signature.row_values(slot, variant, row)));
        footprint.rows.push_back(std::move(added));
    }
}

} // namespace

std::vector<footprint> list_footprints(const carrier& carrier, const std::vector<sender>& senders)
{
    std::vector<footprint> all;
    for (const sender& sender : senders)
        for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot)
            if (in_any_frame(carrier, sender.occasions).holds(slot))
                for (const signature& signature : sender.signatures)
                    add_slot(carrier, signature, slot, all);
    return all;
}

} // namespace gr::nru::sync
