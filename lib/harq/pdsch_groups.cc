#include "harq/pdsch_groups.h"

#include "harq/type2.h"

#include <algorithm>

namespace gr::nru::harq {
namespace {

/// What the DCIs that are due in a slot ask for.
struct request {
    /// The last DCI 1_1, if there is one.
    const result* last = nullptr;
    per_group<bool> is_sent{};
    /// A DCI 1_0 has extended group 0 since `last` counted it.
    bool other_total_is_stale = false;
};

request read_request(const config& config, const result_list& dcis)
{
    request asked;
    per_group<bool> has_dci{};
    for (const auto& dci : dcis) {
        has_dci[dci->group] = true;
        if (!dci->fallback)
            asked.last = dci.get();
    }
    if (asked.last == nullptr)
        return asked;
    const unsigned other = 1 - asked.last->group;
    asked.is_sent[asked.last->group] = true;
    asked.is_sent[other] =
        asked.last->requests_both_groups ||
        (config.variants.both_groups == both_groups::same_slot && has_dci[other]);
    asked.other_total_is_stale = other == 0 && dcis.back()->slot > asked.last->slot;
    return asked;
}

std::optional<unsigned>
ul_dai_for(unsigned group, const std::optional<uplink_dai>& dai, const request& asked)
{
    if (!dai)
        return std::nullopt;
    if (dai->second)
        return group == 0 ? dai->first : *dai->second;
    const unsigned owner = asked.is_sent[1] && !asked.is_sent[0] ? 1 : 0;
    return group == owner ? std::optional(dai->first) : std::nullopt;
}

final_totals
totals_for(unsigned group, bool has_dcis, const request& asked, const uplink_dais& ul_dais)
{
    const bool is_sent = asked.is_sent[group];
    const bool takes_other_total =
        is_sent && group != asked.last->group && !asked.other_total_is_stale;
    final_totals totals;
    for (const subcodebook part : { tb_part, cbg_part }) {
        if (const auto dai = ul_dai_for(group, ul_dais[part], asked))
            totals[part] = { *dai, part == cbg_part || has_dcis || !is_sent };
        else if (takes_other_total && asked.last->other_t_dai[part])
            totals[part] = { *asked.last->other_t_dai[part], false };
    }
    return totals;
}

/// The SPS results of the latest slot in which one of the DCIs is due.
result_list latest_sps(const result_list& dcis)
{
    const auto latest = std::max_element(
        dcis.begin(), dcis.end(), [](const auto& a, const auto& b) { return a->due < b->due; });
    return latest == dcis.end() ? result_list() : (*latest)->sps_due_with_it;
}

} // namespace

void group_history::add(const result_ptr& dci)
{
    if (dci->group == d_group || dci->other_nfi)
        d_dcis.push_back(dci);
}

void group_history::forget_before(std::int64_t slot)
{
    while (d_settled < d_dcis.size() && d_dcis[d_settled]->slot + max_k1 < slot) {
        const result& dci = *d_dcis[d_settled];
        const auto nfi = dci.nfi_of(d_group);
        if (nfi && nfi != d_settled_nfi) {
            d_dcis.erase(d_dcis.begin(), d_dcis.begin() + d_settled);
            d_settled = 1;
            d_settled_nfi = nfi;
        } else if (dci.group != d_group || (!nfi && dci.k1)) {
            // It only repeats the NFI, or is a DCI 1_0 that has not joined the group.
            d_dcis.erase(d_dcis.begin() + d_settled);
        } else {
            ++d_settled;
        }
    }
}

result_list group_history::held(std::int64_t last_dci_slot, std::int64_t slot) const
{
    result_list dcis;
    std::optional<bool> current;
    for (auto entry = d_dcis.rbegin(); entry != d_dcis.rend(); ++entry) {
        const result& dci = **entry;
        const auto nfi = dci.nfi_of(d_group);
        if (!nfi || dci.slot > last_dci_slot)
            continue;
        if (current && nfi != current)
            break;
        current = nfi;
        if (dci.group == d_group && dci.due && *dci.due <= slot)
            dcis.push_back(*entry);
    }
    std::reverse(dcis.begin(), dcis.end());
    return dcis;
}

void pdsch_groups::add(const result_ptr& dci)
{
    for (auto& group : d_groups)
        group.add(dci);
}

void pdsch_groups::forget_before(std::int64_t slot)
{
    for (auto& group : d_groups)
        group.forget_before(slot);
}

void pdsch_groups::close(const config& config, const occasion& due)
{
    std::optional<bool> lent_nfi;
    for (const auto& dci : due.dcis)
        if (!dci->fallback && dci->nfi_of(0))
            lent_nfi = dci->nfi_of(0);
    for (const auto& dci : due.dcis) {
        if (dci->fallback)
            dci->nfi = lent_nfi;
        if (config.variants.sps_position == sps_position::per_group)
            dci->sps_due_with_it = due.sps;
    }
}

void pdsch_groups::write(codebook_writer& writer,
                         std::int64_t slot,
                         const occasion& due,
                         const uplink_dais& ul_dais) const
{
    result_list without_nfi;
    std::copy_if(due.dcis.begin(), due.dcis.end(), std::back_inserter(without_nfi),
                 [](const auto& dci) { return !dci->nfi; });
    if (!without_nfi.empty()) {
        write_type2(writer, without_nfi, due.sps, ul_dais);
        return;
    }

    const request asked = read_request(writer.config(), due.dcis);
    for (const unsigned group : { 0, 1 }) {
        const result_list dcis = asked.is_sent[group]
                                     ? d_groups[group].held(due.dcis.back()->slot, slot)
                                     : result_list();
        write_subcodebooks(writer, dcis, latest_sps(dcis),
                           totals_for(group, !dcis.empty(), asked, ul_dais), group);
    }
    if (writer.config().variants.sps_position == sps_position::end || asked.last == nullptr) {
        writer.move_to({});
        writer.write_bare(due.sps);
    }
}

} // namespace gr::nru::harq
