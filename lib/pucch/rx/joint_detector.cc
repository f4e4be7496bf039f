#include "pucch/rx/joint_detector.h"

#include <utility>

namespace gr::nru::pucch {
namespace {

constexpr unsigned max_sweeps = 6;

/// Sequences that overlap settle slowly, even when no decision changes.
constexpr unsigned min_overlapping_sweeps = 4;

/// A false detection takes in part of the spill that causes it, so the fitted slopes show less
/// than there is: about a tenth, when every other cyclic shift is in use.
constexpr float spill_margin = 10;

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

bool joint_detector::revisit(member& member, bool is_tentative)
{
    const allocation* before = std::exchange(member.where, nullptr);
    if (before != nullptr)
        add_to_residual(*before, member.contribution.data(), 1);

    member.ue->detect(d_residual.view(),
                      { !is_tentative, !is_tentative, [this](const allocation& where) {
                           float share = 0;
                           for (const auto* other : d_order)
                               if (other->where != nullptr && overlap(*other->where, where))
                                   share += other->cancelled_share;
                           return share;
                       } });
    detector& chosen = member.ue->chosen();
    const evidence& found = chosen.found();
    if (is_heard(found) || (is_tentative && found.status == reception_status::dtx)) {
        // Where sequences overlap, a plain fit would take the others' signal for this UE's channel.
        std::optional<float> snr;
        if (!d_is_orthogonal)
            snr = is_tentative ? chosen.design_snr()
                               : std::max(chosen.design_snr(), chosen.level_snr());
        member.where = &chosen.placement().where;
        member.contribution.resize(d_residual.antennas() * member.where->resource_elements());
        member.cancelled_share = chosen.render_levels(snr, member.contribution.data());
        add_to_residual(*member.where, member.contribution.data(), -1);
    }
    const bool changed =
        member.where != before || (member.where != nullptr && !(member.message == found.message));
    member.message = found.message;
    return changed;
}

bool joint_detector::sweep(bool is_tentative)
{
    bool changed = false;
    for (auto* member : d_order)
        changed |= revisit(*member, is_tentative);
    const auto strength = [](member* member) {
        return member->where ? member->ue->chosen().found().fit.level_energy : 0;
    };
    std::sort(d_order.begin(), d_order.end(), [&](auto* a, auto* b) {
        return std::pair(strength(a), b) > std::pair(strength(b), a);
    });
    return changed;
}

/// A channel that varies within a PRB or a slot spills a strong UE into the neighbouring shifts
/// and cover codes. A detection counts only if the others' fitted slopes cannot account for it.
void joint_detector::reject_spill()
{
    bool spills = false;
    for (auto* member : d_order) {
        if (member->where == nullptr ||
            !member->ue->chosen().render_slopes(member->contribution.data()))
            continue;
        if (!std::exchange(spills, true))
            d_residual.clear();
        add_to_residual(*member->where, member->contribution.data(), 1);
    }
    for (auto* member : d_order) {
        detector& chosen = member->ue->chosen();
        member->is_genuine =
            !spills || member->where == nullptr || chosen.found().passed_crc ||
            chosen.found().fit.level_energy > spill_margin * chosen.energy_on(d_residual.view());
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

    for (unsigned count = 1; sweep(true) && !d_is_orthogonal && count < max_sweeps; ++count) {
    }
    const unsigned fewest = d_is_orthogonal ? 1 : min_overlapping_sweeps;
    for (unsigned count = 1; (sweep(false) || count < fewest) && count < max_sweeps; ++count) {
    }
    reject_spill();
    for (auto* member : d_order)
        member->ue->conclude(*member->result, member->is_genuine);
}

} // namespace gr::nru::pucch
