#include "harq/uplink_plan.h"

#include "harq/type1.h"
#include "harq/type3.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace gr::nru::harq {
namespace {

/// The largest value of dl-DataToUL-ACK-r16.
constexpr unsigned max_dynamic_k1 = 15;

bool is_feedback_slot(const uplink_plan& plan, std::int64_t slot)
{
    return plan.pucch ? plan.has_pucch_in(slot) : plan.repetition_in(slot).has_value();
}

/// One UL DAI serves all repetitions, and counts only the DCIs before them. So only their first
/// feedback slot is used, and only for those DCIs.
bool can_serve(const uplink_plan& plan, std::int64_t slot, std::int64_t pdsch_slot)
{
    if (!is_feedback_slot(plan, slot))
        return false;
    const std::int64_t first =
        plan.has_ul_dai_in(slot) ? slot - plan.repetition_in(slot).value_or(0) : slot;
    for (std::int64_t earlier = first; earlier < slot; ++earlier)
        if (is_feedback_slot(plan, earlier))
            return false;
    return pdsch_slot < first;
}

/// The longest codebooks whose size the configuration fixes, and the widest DAI position.
struct codebook_sizes {
    unsigned type1 = 0;
    unsigned type3 = 0;
    unsigned position = 0;
};

/// With `is_tightest`, CBGs are bundled where the variant allows it.
codebook_sizes measure(const config& config, const uplink_plan& plan, bool is_tightest)
{
    const bool appends_release =
        config.variants.one_shot_release == one_shot_release::appended &&
        std::any_of(config.cells.begin(), config.cells.end(),
                    [](const cell_config& cell) { return cell.sps.has_value(); });
    const process_results no_results(config);
    codebook_sizes sizes;
    feedback codebook;
    std::vector<result*> contained;

    // A size depends only on the channel and on the place in the TDD pattern.
    std::vector<std::array<bool, 2>> is_measured(config.tdd_pattern.size());
    for (std::int64_t slot = 0; slot < 2 * epoch_slots; ++slot) {
        const bool is_on_pusch = plan.is_on_pusch(slot);
        if ((!is_on_pusch && !plan.has_pucch_in(slot)) ||
            std::exchange(is_measured[slot % is_measured.size()][is_on_pusch], true))
            continue;
        bundling bundled = tightest_bundling(config, is_on_pusch);
        bundled.cbg = bundled.cbg && is_tightest;
        if (config.codebook == codebook_type::type1) {
            codebook_writer writer(config, bundled, codebook, contained);
            write_type1(writer, slot, {}, uplink_dai{ 1, {} });
            sizes.type1 = std::max<unsigned>(sizes.type1, codebook.bits.size());
        } else {
            const auto bits = position_bits(config, bundled);
            sizes.position = std::max({ sizes.position, bits[tb_part], bits[cbg_part] });
        }
        if (config.one_shot) {
            codebook_writer writer(config, bundled, codebook, contained);
            no_results.write(writer, {});
            sizes.type3 = std::max<unsigned>(sizes.type3, codebook.bits.size() + appends_release);
        }
    }
    return sizes;
}

/// The most slots whose PDSCHs share a feedback slot; 0 if no PDSCH can have one.
unsigned longest_window(const config& config, const uplink_plan& plan)
{
    std::vector<unsigned> slots_served(2 * epoch_slots);
    for (std::size_t slot = 0; slot < slots_served.size(); ++slot)
        if (const auto due = feedback_slot_for(config, plan, slot))
            ++slots_served[*due];
    return *std::max_element(slots_served.begin(), slots_served.end());
}

} // namespace

bool uplink_plan::has_pucch_in(std::int64_t slot) const
{
    return pucch && slot % pucch->period == pucch->offset;
}

std::optional<unsigned> uplink_plan::repetition_in(std::int64_t slot) const
{
    if (!pusch || slot < pusch->offset)
        return std::nullopt;
    const unsigned repetition = (slot - pusch->offset) % pusch->period;
    return repetition < pusch->repetitions ? std::optional(repetition) : std::nullopt;
}

bool uplink_plan::is_on_pusch(std::int64_t slot) const
{
    return pusch && (!pucch || pusch->overlaps_pucch) && repetition_in(slot);
}

bool uplink_plan::has_ul_dai_in(std::int64_t slot) const
{
    return pusch && !pusch->configured_grant && is_on_pusch(slot);
}

std::optional<std::int64_t>
feedback_slot_for(const config& config, const uplink_plan& plan, std::int64_t pdsch_slot)
{
    const bool is_type1 = config.codebook == codebook_type::type1;
    if (is_type1 && (config.k1.empty() || !config.is_downlink(pdsch_slot)))
        return std::nullopt;
    const std::int64_t last = std::min(pdsch_slot + (is_type1 ? config.k1.front() : max_dynamic_k1),
                                       pdsch_slot - pdsch_slot % epoch_slots + epoch_slots - 1);
    for (auto slot = pdsch_slot + std::max(config.processing_slots, 1U); slot <= last; ++slot)
        if (can_serve(plan, slot, pdsch_slot) &&
            (!is_type1 || std::count(config.k1.begin(), config.k1.end(), slot - pdsch_slot) > 0))
            return slot;
    return std::nullopt;
}

bundling tightest_bundling(const config& config, bool is_on_pusch)
{
    if (is_on_pusch)
        return { config.spatial_bundling_pusch, false };
    return { config.spatial_bundling_pucch,
             config.variants.cbg_bundling == cbg_bundling::over_capacity };
}

void validate(const link_config& config, const uplink_plan& plan)
{
    if (!plan.pucch && !plan.pusch)
        throw bad_key("codebook", "there is neither a PUCCH nor a PUSCH to carry it");
    if (longest_window(config.rrc, plan) == 0)
        throw bad_key(config.rrc.codebook == codebook_type::type1 ? "k1" : "processing_slots",
                      "no K1 of at least 1 and processing_slots leads from a downlink slot to a "
                      "slot with a PUCCH, or to a PUSCH whose grant follows it");

    const auto check = [&](const char* key, const char* what, unsigned bits, const char* remedy) {
        if (bits > plan.capacity)
            throw bad_key(key, fmt::format("{} has {} bits, but the uplink carries at most {}; "
                                           "use a larger resource, or fewer {}",
                                           what, bits, plan.capacity, remedy));
    };
    const codebook_sizes sizes = measure(config.rrc, plan, true);
    check("k1", "the Type-1 codebook", sizes.type1, "K1 values, cells, codewords or CBGs");
    check("one_shot", "the Type-3 codebook", sizes.type3, "HARQ processes, cells or options");
    check("cells", "the feedback on one PDSCH", sizes.position, "codewords or CBGs");
}

unsigned largest_codebook(const link_config& config, const uplink_plan& plan)
{
    const harq::config& rrc = config.rrc;
    // A PDSCH group grows for as long as its feedback is lost.
    if (rrc.is_enhanced())
        return plan.capacity;
    const codebook_sizes sizes = measure(rrc, plan, false);
    const unsigned slots = longest_window(rrc, plan) + (config.scheduling.untimed_rate > 0 ? 1 : 0);
    // SPS results without a TB-level DCI make the UE take a UL DAI of 4 literally.
    const unsigned positions = slots * rrc.cells.size() + (plan.pusch ? dai_modulus : 0);
    return std::min(plan.capacity,
                    std::max({ sizes.type1, sizes.type3, positions * sizes.position }));
}

} // namespace gr::nru::harq
