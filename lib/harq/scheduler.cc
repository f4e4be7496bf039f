#include "harq/scheduler.h"

#include "harq/downlink_planner.h"
#include "harq/ue.h"

#include <stdexcept>

namespace gr::nru::harq {

slot_index resume_from(std::optional<slot_index> current, slot_index wanted)
{
    const bool is_near = current && *current <= wanted && wanted - *current <= epoch_slots;
    return is_near ? *current + 1 : wanted - wanted % epoch_slots;
}

class scheduler::state
{
public:
    state(link_config config, const uplink_plan& plan, std::uint64_t seed, unsigned rnti, loop mode)
        : d_config(std::move(config)), d_plan(plan), d_seed(seed), d_rnti(rnti), d_mode(mode)
    {
    }

    const slot_schedule& advance(slot_index slot)
    {
        if (d_mode == loop::closed && d_current && slot < *d_current)
            throw std::logic_error("a HARQ scheduler in closed loop cannot go back in time");
        for (slot_index next = resume_from(d_current, slot); next <= slot; ++next)
            step(next);
        return d_schedule;
    }

    std::optional<std::vector<verdict>> receive(slot_index slot,
                                                const std::optional<bit_vector>& bits)
    {
        if (!d_current || slot > *d_current)
            advance(slot);
        awaited& entry = d_awaited[slot % feedback_delay];
        if (entry.slot != slot)
            throw std::logic_error("HARQ feedback came after the slot that it was to shape");
        if (!bits || bits->empty() || bits->size() != entry.expected.bits.size())
            return std::nullopt;
        entry.bits = bits;
        return read_verdicts(entry.expected, *bits);
    }

private:
    /// A slot whose feedback has not been acted on yet.
    struct awaited {
        std::optional<slot_index> slot;
        feedback expected;
        std::optional<bit_vector> bits;
    };

    void step(slot_index slot)
    {
        d_current = d_schedule.slot = slot;
        d_schedule.finished.clear();
        awaited& entry = d_awaited[slot % feedback_delay];
        if (slot % epoch_slots == 0)
            restart();
        else if (slot % epoch_slots >= feedback_delay)
            act_on(slot - feedback_delay, entry);

        d_planner->plan(slot, d_schedule.downlink);
        grant_puschs(slot);
        for (const auto& sent : d_schedule.downlink)
            d_perfect_ue->detect(sent.dci);
        for (const auto& granted : d_schedule.puschs)
            d_perfect_ue->detect(granted);
        d_schedule.expected = d_perfect_ue->report(slot, d_plan.capacity);

        entry.slot = slot;
        entry.expected = d_schedule.expected;
        entry.bits.reset();
    }

    void restart()
    {
        d_planner = std::make_unique<downlink_planner>(d_config, d_plan, d_seed, d_rnti,
                                                       d_schedule.finished);
        d_perfect_ue = std::make_unique<ue>(d_config.rrc);
        d_granted_dais = d_planner->ul_dais(0, 0);
    }

    void act_on(slot_index slot, awaited& entry)
    {
        if (d_mode == loop::open) {
            const bool is_lost = random_stream(d_seed, "harq assumed loss", d_rnti, slot)
                                     .chance(d_config.scheduling.assumed_loss_rate);
            entry.bits = is_lost ? std::nullopt : std::optional(entry.expected.bits);
        }
        d_planner->conclude(slot, entry.expected, entry.bits);
    }

    void grant_puschs(slot_index slot)
    {
        d_schedule.puschs.clear();
        const auto repetition = d_plan.repetition_in(slot);
        if (!d_plan.pusch || !repetition)
            return;
        const pusch_slots& slots = *d_plan.pusch;
        pusch own;
        own.slot = slot;
        own.id = own_pusch_id;
        own.start_symbol = 1;
        own.overlaps_pucch = d_plan.is_on_pusch(slot);
        own.configured_grant = slots.configured_grant;
        own.repetition = slots.repetitions > 1 ? *repetition + 1 : 0;
        if (*repetition == 0)
            d_granted_dais = d_planner->ul_dais(slot, own.overlaps_pucch ? slots.repetitions : 0);
        if (!slots.configured_grant)
            own.dai = d_granted_dais;
        d_schedule.puschs.push_back(own);

        if (d_config.scheduling.rival_pusch == rival_pusch::none)
            return;
        pusch& rival = d_schedule.puschs.emplace_back();
        rival.slot = slot;
        rival.id = own_pusch_id + 1;
        rival.overlaps_pucch = false;
        if (d_config.scheduling.rival_pusch == rival_pusch::idle_dai)
            rival.dai = d_planner->ul_dais(slot, 0);
    }

    const link_config d_config;
    const uplink_plan d_plan;
    std::uint64_t d_seed;
    unsigned d_rnti;
    loop d_mode;

    std::optional<slot_index> d_current;
    slot_schedule d_schedule;
    std::array<awaited, feedback_delay> d_awaited;
    uplink_dais d_granted_dais;
    std::unique_ptr<downlink_planner> d_planner;
    /// Detects and decodes all that is sent, and so gives the layout to expect.
    std::unique_ptr<ue> d_perfect_ue;
};

scheduler::scheduler(const link_config& config,
                     const uplink_plan& plan,
                     std::uint64_t seed,
                     unsigned rnti,
                     loop mode)
    : d_state(std::make_unique<state>(config, plan, seed, rnti, mode))
{
    validate(config, plan);
}

scheduler::scheduler(scheduler&&) noexcept = default;
scheduler& scheduler::operator=(scheduler&&) noexcept = default;
scheduler::~scheduler() = default;

const slot_schedule& scheduler::advance(slot_index slot) { return d_state->advance(slot); }

std::optional<std::vector<verdict>> scheduler::receive(slot_index slot,
                                                       const std::optional<bit_vector>& bits)
{
    return d_state->receive(slot, bits);
}

} // namespace gr::nru::harq
