#include "pucch/rx/joint_detector.h"

#include "support/vector_math.h"

#include <utility>

namespace gr::nru::pucch {
namespace {

constexpr unsigned max_firm_sweeps = 6;

// Sequences that overlap need more care. Subtracting a wrong guess in full would lock it in, so
// the share subtracted rises from sweep to sweep; and the channels settle slowly even when no
// decision changes.
constexpr unsigned annealing_sweeps = 10;
constexpr float first_share = 0.3;
constexpr unsigned settling_sweeps = 3;

/// What overlapping sequences leave of each other, as a share of their mean energy.
constexpr float unsettled_share = 0.03;

/// Wrong decisions among them leave more than noise, so the threshold rises with their number.
float overlapping_margin(std::size_t ues) { return 1 + 0.03F * std::min<std::size_t>(ues, 12); }

bool is_heard(const evidence& found)
{
    return found.status == reception_status::ok || found.status == reception_status::crc_fail;
}

} // namespace

joint_detector::joint_detector(const carrier& carrier, unsigned antennas, bool is_orthogonal)
    : d_is_orthogonal(is_orthogonal), d_residual(carrier, antennas)
{
}

void joint_detector::add_to_residual(const allocation& where, const cfloat* values, float sign)
{
    for (unsigned antenna = 0; antenna < d_residual.antennas(); ++antenna)
        map_burst(where, values + antenna * where.resource_elements(), sign,
                  d_residual.symbol(antenna, 0), d_residual.subcarriers());
}

float joint_detector::cancelled_share(const allocation& where) const
{
    float share = 0;
    for (const auto* other : d_order)
        if (other->where != nullptr && overlap(*other->where, where))
            share += other->cancelled_share;
    // Sequences that overlap take the same noise twice.
    return d_is_orthogonal ? share : 1 - 1 / (1 + share);
}

bool joint_detector::revisit(member& member, std::optional<float> tentative_share)
{
    const allocation* before = std::exchange(member.where, nullptr);
    if (before != nullptr)
        add_to_residual(*before, member.contribution.data(), 1);

    const bool is_firm = !tentative_share;
    const bool trusts_offsets = is_firm && d_is_orthogonal; // else the others distort them
    member.ue->detect(d_residual.view(),
                      { trusts_offsets, trusts_offsets,
                        [this](const allocation& where) { return cancelled_share(where); } });
    detector& chosen = member.ue->chosen();
    const evidence& found = chosen.found();
    member.energy = 0;
    if (is_heard(found) || (!is_firm && found.status == reception_status::dtx)) {
        // Where sequences overlap, a plain fit would take the others' signal for this UE's channel.
        std::optional<float> snr;
        if (!d_is_orthogonal)
            snr = is_firm ? std::max(chosen.design_snr(), chosen.level_snr()) : chosen.design_snr();
        auto& contribution = member.contribution;
        member.where = &chosen.placement().where;
        member.energy = found.fit.level_energy * std::max(0.0F, 1 - 1 / chosen.level_snr());
        contribution.resize(d_residual.antennas() * member.where->resource_elements());
        member.cancelled_share = chosen.render_levels(snr, contribution.data());
        if (!is_firm && !d_is_orthogonal)
            scale(contribution.data(), *tentative_share, contribution.size(), contribution.data());
        add_to_residual(*member.where, contribution.data(), -1);
    }
    const bool changed =
        member.where != before || (member.where != nullptr && !(member.message == found.message));
    member.message = found.message;
    return changed;
}

bool joint_detector::sweep(std::optional<float> tentative_share)
{
    bool changed = false;
    for (auto* member : d_order)
        changed |= revisit(*member, tentative_share);
    std::sort(d_order.begin(), d_order.end(),
              [](auto* a, auto* b) { return std::pair(a->energy, b) > std::pair(b->energy, a); });
    return changed;
}

/// A channel that varies within a PRB or a slot spills a strong UE into the neighbouring shifts
/// and cover codes. A detection counts only if the others' fitted slopes cannot account for it.
void joint_detector::reject_spill()
{
    bool spills = false;
    float mean_energy = 0;
    for (auto* member : d_order) {
        mean_energy += member->energy / d_order.size();
        if (member->where == nullptr || !member->ue->chosen().render_slopes(
                                            member->ue->statistics(), member->contribution.data()))
            continue;
        if (!std::exchange(spills, true))
            d_residual.clear();
        add_to_residual(*member->where, member->contribution.data(), 1);
    }
    for (auto* member : d_order) {
        detector& chosen = member->ue->chosen();
        const bool is_settled =
            d_is_orthogonal || (member->energy > unsettled_share * mean_energy &&
                                chosen.found().margin > overlapping_margin(d_order.size()));
        member->is_genuine = member->where == nullptr || chosen.found().passed_crc ||
                             (is_settled && (!spills || chosen.stands_above(d_residual.view())));
    }
}

void joint_detector::receive(const grid_view& grid, const std::vector<participant>& participants)
{
    for (unsigned antenna = 0; antenna < grid.antennas; ++antenna)
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            std::copy_n(grid.symbol(antenna, symbol), d_residual.subcarriers(),
                        d_residual.symbol(antenna, symbol));
    d_members.resize(std::max(d_members.size(), participants.size()));
    d_order.clear();
    for (const participant& participant : participants) {
        member& member = d_members[d_order.size()];
        member.ue = participant.ue;
        member.result = participant.result;
        member.where = nullptr;
        d_order.push_back(&member);
    }

    for (unsigned count = 0; !d_is_orthogonal && count < annealing_sweeps; ++count)
        sweep(first_share + (1 - first_share) * count / annealing_sweeps);
    sweep(1);
    for (unsigned count = 1; count <= max_firm_sweeps; ++count)
        if (!sweep(std::nullopt) && (d_is_orthogonal || count >= settling_sweeps))
            break;
    reject_spill();
    for (auto* member : d_order)
        member->ue->conclude(*member->result, member->is_genuine);
}

} // namespace gr::nru::pucch
