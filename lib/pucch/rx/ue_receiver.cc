#include "pucch/rx/ue_receiver.h"

#include "support/vector_math.h"

namespace gr::nru::pucch {
namespace {

/// A frequency error leaks a copy of a UE's sequence into the next PRB, and arithmetic leaves
/// traces of it everywhere. Both look like a signal where there is no noise to cover them, so a
/// signal must reach these shares of the mean power around it and in the whole carrier.
constexpr float nearby_leakage = 3e-4;
constexpr float distant_leakage = 1e-6;

float weakest_credible_power(const grid_view& grid, const hop& hop, unsigned subcarriers)
{
    const cfloat* symbol = grid.symbol(0, hop.first_symbol);
    const unsigned first = std::max(hop.prbs.front() - 1, 0) * subcarriers_per_prb;
    const unsigned end = std::min((hop.prbs.back() + 2) * subcarriers_per_prb, subcarriers);
    const float nearby = energy(symbol + first, end - first);
    const float distant = energy(symbol, first) + energy(symbol + end, subcarriers - end);
    return nearby_leakage * nearby / (end - first) + distant_leakage * distant / subcarriers;
}

} // namespace

ue_receiver::ue_receiver(const carrier& carrier,
                         const config& config,
                         unsigned antennas,
                         double false_alarm)
    : d_subcarriers(carrier.subcarriers()), d_has_sr(config.has_sr), d_false_alarm(false_alarm),
      d_statistics(carrier)
{
    for (auto& placement : config.placements(carrier))
        d_detectors.emplace_back(carrier, std::move(placement), config.rnti, antennas);
}

void ue_receiver::begin(const grid_view& grid, slot_index slot, unsigned bits)
{
    d_slot = slot;
    d_bits = bits;
    d_lanes.clear();
    for (auto& detector : d_detectors)
        if (detector.placement().carries(bits))
            d_lanes.push_back(
                { &detector, weakest_credible_power(grid, detector.placement().where.hops[0],
                                                    d_subcarriers) });
    if (d_lanes.empty())
        throw std::logic_error("no PUCCH resource has that size");
}

void ue_receiver::look_everywhere(const grid_view& grid, const effort& effort, bool may_search)
{
    d_chosen = nullptr;
    d_is_lost = false;
    for (const auto& [detector, weakest_power] : d_lanes) {
        std::optional<float> cancelled;
        if (effort.cancelled_share)
            cancelled = effort.cancelled_share(detector->placement().where);
        detector->detect({ grid,
                           d_slot,
                           { d_bits, d_has_sr },
                           d_statistics,
                           d_false_alarm / d_lanes.size(),
                           cancelled,
                           weakest_power,
                           effort.may_refine,
                           may_search });
        const evidence& found = detector->found();
        d_is_lost |= found.status == reception_status::lost;
        if (d_chosen == nullptr || outranks(found, d_chosen->found()))
            d_chosen = detector;
        if (found.status == reception_status::ok &&
            found.margin > decisive_margin * decisive_margin)
            return;
    }
}

void ue_receiver::detect(const grid_view& grid, const effort& effort)
{
    // Most candidates are empty, so search them only when none shows anything.
    const bool searches_at_once = effort.may_search && d_lanes.size() == 1;
    look_everywhere(grid, effort, searches_at_once);
    if (effort.may_search && !searches_at_once && d_chosen->found().status != reception_status::ok)
        look_everywhere(grid, effort, true);
}

void ue_receiver::conclude(result& result, bool is_genuine)
{
    const evidence& found = d_chosen->found();
    result.status = is_genuine ? found.status : reception_status::dtx;
    if (d_is_lost && result.status != reception_status::ok)
        result.status = reception_status::lost;
    const bool is_heard =
        result.status == reception_status::ok || result.status == reception_status::crc_fail;

    result.message.bits.clear();
    result.message.sr = false;
    if (result.status == reception_status::ok) {
        result.message = found.message;
        result.message.sr |= d_chosen->placement().is_sr_resource;
    }
    result.rb_set.reset();
    result.measured.reset();
    if (is_heard || d_chosen->placement().resource.rb_sets.size() == 1)
        result.rb_set = d_chosen->placement().rb_set;
    if (is_heard)
        result.measured = d_chosen->conclude(d_statistics);
}

} // namespace gr::nru::pucch
