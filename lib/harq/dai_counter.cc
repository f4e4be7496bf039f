#include "harq/dai_counter.h"

#include "harq/dci_fields.h"

#include <algorithm>

namespace gr::nru::harq {

void dai_counter::aim_at(std::int64_t feedback_slot)
{
    if (feedback_slot == d_feedback_slot)
        return;
    d_feedback_slot = feedback_slot;
    d_sps_bits = 0;
    // DCIs that still have no timing move on to the new slot.
    d_has_dcis = d_has_dcis && !d_is_timed;
    d_is_timed = d_requests_both = d_sends_both = false;
}

void dai_counter::add_sps()
{
    ++d_sps_bits;
    for (auto& group : d_groups)
        if (group.latest_due == d_feedback_slot)
            group.sps_bits = d_sps_bits;
}

/// The groups take turns, but one whose feedback is awaited keeps its NFI. So while the other is
/// awaited, the current one goes on.
unsigned dai_counter::next_group() const
{
    if (!d_config->rrc.is_enhanced())
        return 0;
    return other().state == report::awaited ? d_current : 1 - d_current;
}

void dai_counter::open_group(unsigned index)
{
    d_current = index;
    d_has_dcis = true;
    if (own().state == report::settled || !d_config->rrc.is_enhanced()) {
        ++own().restarts;
        own().dcis = {};
    }
    own().state = report::awaited;
    own().feedback_slot.reset();
    own().is_passed_over = false;
}

unsigned dai_counter::add_dci(subcodebook part, bool is_timed)
{
    if (!d_has_dcis)
        open_group(next_group());
    if (is_timed)
        give_timing();
    return dai_of(++own().dcis[part]);
}

void dai_counter::give_timing()
{
    if (!d_has_dcis)
        return;
    d_is_timed = true;
    own().feedback_slot = own().latest_due = d_feedback_slot;
    own().sps_bits = d_sps_bits;
}

void dai_counter::request_lost_group()
{
    if (other().state != report::lost)
        return;
    d_requests_both = d_sends_both = true;
    other().state = report::awaited;
    other().feedback_slot = d_feedback_slot;
    other().is_passed_over = false;
}

void dai_counter::abandon_lost_group()
{
    if (group& next = d_groups[next_group()]; !d_has_dcis && next.state == report::lost)
        next.state = report::settled;
}

void dai_counter::switch_group()
{
    if (!d_is_timed || next_group() == d_current)
        return;
    d_sends_both = d_config->rrc.variants.both_groups == both_groups::same_slot;
    own().is_passed_over = !d_sends_both;
    open_group(1 - d_current);
}

void dai_counter::conclude(std::int64_t feedback_slot, bool is_received)
{
    const bool can_ask_again = d_config->scheduling.after_lost_feedback == recovery::same_nfi;
    for (auto& group : d_groups)
        if (group.state == report::awaited && group.feedback_slot == feedback_slot)
            group.state = can_ask_again && (!is_received || group.is_passed_over) ? report::lost
                                                                                  : report::settled;
}

bool dai_counter::accepts_fallback() const
{
    return !d_config->rrc.is_enhanced() || (d_is_timed && d_current == 0);
}

bool dai_counter::is_recoverable(group_run run) const
{
    const group& group = d_groups[run.group];
    return group.restarts == run.restarts && group.state != report::settled;
}

per_subcodebook<unsigned> dai_counter::other_totals() const
{
    const auto& dcis = other().dcis;
    if (d_config->rrc.variants.other_dai_cbg == other_dai_cbg::separate)
        return { dai_of(dcis[tb_part]), dai_of(dcis[cbg_part]) };
    // One value pads one of the sub-codebooks, and CBG positions are the dearer.
    const unsigned total = dai_of(dcis[dcis[cbg_part] > 0 ? cbg_part : tb_part]);
    return { total, total };
}

unsigned dai_counter::size_bound(const per_subcodebook<unsigned>& position_bits,
                                 bool has_ul_dai) const
{
    const config& rrc = d_config->rrc;
    per_subcodebook<unsigned> positions{};
    if (d_has_dcis)
        positions = d_groups[d_current].dcis;
    if (has_ul_dai && !rrc.is_enhanced() && d_sps_bits > 0 &&
        (positions[tb_part] == 0 || !d_is_timed))
        positions[tb_part] = std::max(positions[tb_part], dai_modulus); // 9.1.3.2

    unsigned bits = d_sps_bits;
    for (const subcodebook part : { tb_part, cbg_part }) {
        if (const unsigned dcis = other().dcis[part]; d_sends_both)
            positions[part] += d_config->scheduling.other_group_fields
                                   ? first_count_with(other_totals()[part], std::max(dcis, 1U))
                                   : dcis;
        bits += positions[part] * position_bits[part];
    }
    if (d_sends_both && rrc.variants.sps_position == sps_position::per_group)
        bits += other().sps_bits;
    // Room is kept for the DCI that is to give the timing.
    if (d_has_dcis && !d_is_timed)
        bits += std::max(position_bits[tb_part], position_bits[cbg_part]);
    return bits;
}

void dai_counter::complete(assignment& dci) const
{
    const config& rrc = d_config->rrc;
    const group& own = d_groups[d_current];
    if (rrc.cells.size() > 1)
        dci.t_dai = dai_of(own.dcis[subcodebook_of(rrc, dci)]);
    if (!rrc.is_enhanced())
        return;
    dci.group = d_current;
    dci.nfi = own.restarts % 2 == 1;
    dci.requests_both_groups = d_requests_both;
    if (d_config->scheduling.other_group_fields) {
        dci.other_nfi = other().restarts % 2 == 1;
        dci.other_t_dai = { other_totals()[tb_part], other_totals()[cbg_part] };
    }
}

uplink_dais dai_counter::ul_dais() const
{
    uplink_dais dais;
    for (const subcodebook part : { tb_part, cbg_part }) {
        const auto total = [&](unsigned group) {
            const bool is_sent = d_is_timed && (group == d_current || d_sends_both);
            return dai_of(is_sent ? d_groups[group].dcis[part] : 0);
        };
        if (d_config->scheduling.ul_dai_per_group)
            dais[part] = { total(0), total(1) };
        else
            dais[part] = { total(d_sends_both ? 0 : d_current), std::nullopt };
    }
    return dais;
}

} // namespace gr::nru::harq
