#include "harq/ue.h"

#include "harq/channel_choice.h"
#include "harq/dci_fields.h"
#include "harq/type1.h"
#include "harq/type2.h"

#include <algorithm>

namespace gr::nru::harq {
namespace {

/// The fields as the UE reads them: without those that the format or the configuration lacks.
report_fields fields_of(const config& config, const assignment& detected)
{
    report_fields fields = detected;
    fields.fallback = detected.fallback || detected.kind == assignment_kind::sps_release;
    if (detected.kind == assignment_kind::sps_pdsch)
        fields.process =
            config.cells[fields.cell].sps.value_or(sps_config()).process_in(fields.slot);

    const bool is_format_1_1 = detected.kind == assignment_kind::dci && !fields.fallback;
    if (!is_format_1_1)
        fields.t_dai.reset();
    fields.one_shot = detected.one_shot && is_format_1_1 && config.one_shot;
    if (detected.one_shot && is_reserved_fdra(config.allocation, detected.fdra))
        fields.kind = assignment_kind::request;

    if (!is_format_1_1 || !config.is_enhanced()) {
        fields.group = 0;
        fields.requests_both_groups = false;
    }
    const bool has_nfi = is_format_1_1 && fields.kind != assignment_kind::request;
    fields.nfi = has_nfi ? std::optional(detected.nfi.value_or(false)) : std::nullopt;
    if (!has_nfi || !config.allows_other_group_fields()) {
        fields.other_nfi.reset();
        fields.other_t_dai = {};
    } else if (config.variants.other_dai_cbg == other_dai_cbg::same) {
        fields.other_t_dai[cbg_part] = fields.other_t_dai[tb_part];
    }
    return fields;
}

/// Inserts after the other results of the same cell.
void insert_by_cell(result_list& list, result_ptr element)
{
    const auto place =
        std::upper_bound(list.begin(), list.end(), element,
                         [&](const auto& a, const auto& b) { return a->cell < b->cell; });
    list.insert(place, std::move(element));
}

} // namespace

ue::ue(config config) : d_config(std::move(config)), d_processes(d_config)
{
    for (const auto& cell : d_config.cells)
        d_buffers.emplace_back(cell.processes);
}

tb_reception ue::interpret(const assignment& pdsch, unsigned tb) const
{
    return d_buffers[pdsch.cell][fields_of(d_config, pdsch).process].interpret(d_config, pdsch, tb);
}

per_tb<tb_result> ue::detect(const assignment& detected)
{
    advance(detected.slot);
    const auto made = std::make_shared<result>();
    static_cast<report_fields&>(*made) = fields_of(d_config, detected);
    if (made->k1)
        made->due = made->slot + *made->k1;

    if (made->kind == assignment_kind::sps_release) {
        made->tb_count = 1;
        made->tbs[0].ack = true;
    } else if (made->kind != assignment_kind::request) {
        made->tb_count = detected.tb_count;
        made->tbs = buffer_of(*made).receive(d_config, detected);
        made->has_cbgs = cbgs_per_tb(d_config, detected) > 0;
        if (d_config.one_shot)
            d_processes.add(made);
    }

    if (made->kind == assignment_kind::sps_pdsch) {
        if (made->due)
            insert_by_cell(d_occasions[*made->due].sps, made);
    } else if (made->kind != assignment_kind::request || made->one_shot) {
        insert_by_cell(d_arrivals, made);
    }
    return made->tbs;
}

void ue::detect(const pusch& granted)
{
    advance(granted.slot);
    pusch& own = d_puschs.emplace_back(granted);
    if (d_config.codebook == codebook_type::type1 || !d_config.has_cbg_cell())
        own.dai[cbg_part].reset();
    for (auto& dai : own.dai)
        if (dai && !d_config.is_enhanced())
            dai->second.reset();
}

void ue::advance(std::int64_t slot)
{
    d_contained.clear();
    if (slot == d_slot)
        return;
    file_arrivals();
    d_puschs.clear();
    d_slot = slot;
    while (!d_occasions.empty() && d_occasions.begin()->first < slot) {
        occasion& passed = d_occasions.begin()->second;
        if (d_config.is_enhanced())
            close(passed);
        for (const auto& sps : passed.sps)
            d_latest_passed_sps = std::max(d_latest_passed_sps, sps->slot);
        d_occasions.erase(d_occasions.begin());
    }
    d_groups.forget_before(slot);
    d_processes.advance(slot);
}

void ue::file_arrivals()
{
    for (auto& dci : d_arrivals) {
        dci->order = d_dci_count++;
        if (d_config.is_enhanced() && dci->kind != assignment_kind::request)
            d_groups.add(dci);
        if (dci->due) {
            give_timing(*dci);
            d_occasions[*dci->due].dcis.push_back(std::move(dci));
        } else if (d_config.codebook != codebook_type::type1) {
            d_untimed[dci->group].push_back(std::move(dci));
        }
    }
    d_arrivals.clear();
}

/// The DCIs of earlier slots with an inapplicable K1 take this one's feedback slot (9.1.3).
void ue::give_timing(const result& dci)
{
    for (const unsigned group : { 0, 1 }) {
        if (group != dci.group && !dci.requests_both_groups && !dci.one_shot)
            continue;
        result_list& untimed = d_untimed[group];
        auto waiting = untimed.begin();
        for (; waiting != untimed.end() && (*waiting)->slot < dci.slot; ++waiting) {
            (*waiting)->due = dci.due;
            d_occasions[*dci.due].dcis.push_back(*waiting);
        }
        untimed.erase(untimed.begin(), waiting);
    }
}

void ue::close(occasion& due)
{
    auto& dcis = due.dcis;
    std::sort(dcis.begin(), dcis.end(),
              [](const auto& a, const auto& b) { return a->order < b->order; });
    if (d_config.is_enhanced()) {
        pdsch_groups::close(d_config, due);
        return;
    }
    // Feedback may not overtake that of a later SPS PDSCH (9.1.3).
    const auto is_overtaken = [&](const auto& dci) {
        return !dci->k1 && dci->slot < d_latest_passed_sps;
    };
    dcis.erase(std::remove_if(dcis.begin(), dcis.end(), is_overtaken), dcis.end());
}

void ue::write_codebook(const occasion& due, bundling bundled, const uplink_dais& ul_dais)
{
    codebook_writer writer(d_config, bundled, d_feedback, d_contained);
    if (d_feedback.is_one_shot)
        d_processes.write(writer, due.dcis);
    else if (d_config.codebook == codebook_type::type1)
        write_type1(writer, d_slot, due, ul_dais[tb_part]);
    else if (d_config.codebook == codebook_type::type2)
        write_type2(writer, due.dcis, due.sps, ul_dais);
    else
        d_groups.write(writer, d_slot, due, ul_dais);
}

const feedback& ue::report(std::int64_t slot, std::optional<unsigned> pucch_capacity)
{
    advance(slot);
    file_arrivals();
    d_processes.advance(slot);
    occasion& due = d_occasions[slot];
    close(due);

    feedback& out = d_feedback;
    out.bits.clear();
    out.layout.clear();
    out.is_one_shot = std::any_of(due.dcis.begin(), due.dcis.end(),
                                  [](const auto& dci) { return dci->one_shot; });
    out.is_refused = out.is_one_shot && d_processes.has_unready_pdsch() &&
                     d_config.variants.one_shot_unready == one_shot_unready::refused;
    channel_choice choice =
        out.is_refused ? channel_choice{ channel::none, nullptr, "a PDSCH is still being decoded" }
                       : choose_channel(d_config, !due.dcis.empty() || !due.sps.empty(), d_puschs);

    if (choice.pusch != nullptr) {
        write_codebook(due, { d_config.spatial_bundling_pusch, false }, choice.pusch->dai);
        out.pusch_id = choice.pusch->id;
    } else if (choice.channel == channel::pucch) {
        write_codebook(due, { d_config.spatial_bundling_pucch, false }, {});
        if (d_config.variants.cbg_bundling == cbg_bundling::over_capacity && pucch_capacity &&
            out.bits.size() > *pucch_capacity)
            write_codebook(due, { d_config.spatial_bundling_pucch, true }, {});
    }
    if (choice.channel != channel::none && out.bits.empty())
        choice = { channel::none, nullptr, "the K1 set or the UL DAI leaves no position" };
    out.channel = choice.channel;
    out.reason = choice.reason;
    return out;
}

void ue::confirm_sent()
{
    for (result* source : d_contained)
        source->reported = true;
}

} // namespace gr::nru::harq
