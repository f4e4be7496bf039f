#include "harq/channel_choice.h"

#include <algorithm>
#include <tuple>

namespace gr::nru::harq {
namespace {

/// The lowest rank is preferred.
auto rank(const pusch& pusch)
{
    return std::tuple(!pusch.aperiodic_csi, pusch.configured_grant, pusch.cell, pusch.start_symbol);
}

template <typename Predicate>
const pusch* preferred(const std::vector<pusch>& puschs, Predicate is_candidate)
{
    const pusch* best = nullptr;
    for (const auto& pusch : puschs)
        if (is_candidate(pusch) && (best == nullptr || rank(pusch) < rank(*best)))
            best = &pusch;
    return best;
}

bool has_dai(const pusch& pusch) { return pusch.dai[tb_part] || pusch.dai[cbg_part]; }

/// Whether one of its DAIs says that HARQ-ACK bits are expected.
bool announces_bits(const config& config, const pusch& pusch)
{
    const unsigned nothing = config.codebook == codebook_type::type1 ? 0 : dai_modulus;
    return std::any_of(pusch.dai.begin(), pusch.dai.end(), [&](const auto& dai) {
        return dai && (dai->first != nothing || dai->second.value_or(nothing) != nothing);
    });
}

bool is_candidate_without_pucch(const config& config, const pusch& pusch, std::size_t pusch_count)
{
    switch (config.variants.pusch_without_pucch) {
    case pusch_without_pucch::exclude_first:
        return !has_dai(pusch) || announces_bits(config, pusch);
    case pusch_without_pucch::dai_only:
        return announces_bits(config, pusch);
    case pusch_without_pucch::select_first:
        return true;
    case pusch_without_pucch::single_only:
        return pusch_count == 1;
    case pusch_without_pucch::never:
        break;
    }
    return false;
}

channel_choice choose_without_pucch(const config& config, const std::vector<pusch>& puschs)
{
    const pusch* chosen = preferred(puschs, [&](const pusch& pusch) {
        return is_candidate_without_pucch(config, pusch, puschs.size());
    });
    if (chosen == nullptr)
        return { channel::none, nullptr, "nothing is due, and no PUSCH is a candidate" };
    if (!announces_bits(config, *chosen))
        return { channel::none, nullptr,
                 "nothing is due, and no UL DAI of the preferred PUSCH announces bits" };
    const unsigned last_repetition =
        config.variants.pusch_repetition == pusch_repetition::first ? 1 : 0;
    if (chosen->repetition > last_repetition)
        return { channel::none, nullptr,
                 "nothing is due, and the preferred PUSCH is a repetition" };
    return { channel::pusch, chosen, "nothing is due, but this PUSCH's UL DAI announces bits" };
}

} // namespace

channel_choice
choose_channel(const config& config, bool has_pucch, const std::vector<pusch>& puschs)
{
    if (!has_pucch)
        return choose_without_pucch(config, puschs);
    if (const pusch* chosen = preferred(puschs, [](const pusch& p) { return p.overlaps_pucch; }))
        return { channel::pusch, chosen, "the preferred PUSCH of those that overlap the PUCCH" };
    return { channel::pucch, nullptr, "no PUSCH overlaps the PUCCH" };
}

} // namespace gr::nru::harq
