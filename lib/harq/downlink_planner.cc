#include "harq/downlink_planner.h"

#include <algorithm>

namespace gr::nru::harq {

downlink_planner::downlink_planner(const link_config& config,
                                   const uplink_plan& uplink,
                                   std::uint64_t seed,
                                   unsigned rnti,
                                   std::vector<packet_place>& finished)
    : d_config(config), d_uplink(uplink), d_seed(seed), d_rnti(rnti),
      d_processes(config.rrc.cells.size()), d_counter(config)
{
    for (unsigned cell = 0; cell < d_processes.size(); ++cell)
        for (unsigned number = 0; number < config.rrc.cells[cell].processes; ++number)
            d_processes[cell].emplace_back(config, cell, number, finished);
}

void downlink_planner::plan(std::int64_t slot, std::vector<transmission>& downlink)
{
    downlink.clear();
    const auto feedback_slot = feedback_slot_for(d_config.rrc, d_uplink, slot);
    if (!feedback_slot || would_spoil_one_shot(slot))
        return;
    draft now{ slot, *feedback_slot, d_promises[*feedback_slot],
               random_stream(d_seed, "harq schedule", d_rnti, slot), downlink };
    if (is_dynamic())
        d_counter.aim_at(now.feedback_slot);

    const scheduling_config& policy = d_config.scheduling;
    now.asks_one_shot = wants_one_shot(now);
    now.promised.is_one_shot = now.promised.is_one_shot || now.asks_one_shot;
    // Only the first slot of a codebook can do without a timing and still have the right DAIs.
    now.is_timed = !is_dynamic() || d_counter.has_dcis() || now.promised.is_one_shot ||
                   !now.random.chance(policy.untimed_rate);
    now.switches_group = now.random.chance(policy.group_switch_rate);

    std::bitset<max_cells> has_sps;
    for (unsigned cell = 0; cell < d_processes.size(); ++cell)
        has_sps[cell] = plan_sps(now, cell);
    for (unsigned cell = 0; cell < d_processes.size(); ++cell)
        if (!has_sps[cell])
            plan_dci(now, cell);
    complete(now);
}

/// Where the UE refuses a one-shot request that catches a PDSCH undecoded, none is sent then.
bool downlink_planner::would_spoil_one_shot(std::int64_t slot) const
{
    const config& rrc = d_config.rrc;
    return rrc.variants.one_shot_unready == one_shot_unready::refused &&
           std::any_of(d_promises.lower_bound(slot),
                       d_promises.lower_bound(slot + rrc.processing_slots),
                       [](const auto& entry) { return entry.second.is_one_shot; });
}

bool downlink_planner::wants_one_shot(const draft& now) const
{
    if (!d_config.rrc.one_shot || now.promised.is_one_shot)
        return false;
    if (random_stream(d_seed, "harq one-shot", d_rnti, now.feedback_slot)
            .chance(d_config.scheduling.one_shot_rate))
        return true;
    if (d_config.scheduling.after_lost_feedback != recovery::one_shot)
        return false;
    for (const auto& entry : d_promises)
        if (entry.second.is_one_shot)
            return false;
    return std::any_of(d_processes.begin(), d_processes.end(), [](const auto& cell) {
        return std::any_of(cell.begin(), cell.end(),
                           [](const gnb_process& process) { return process.is_overdue(); });
    });
}

bool downlink_planner::fits(const dai_counter& counter, const draft& now) const
{
    const bundling bundled =
        tightest_bundling(d_config.rrc, d_uplink.is_on_pusch(now.feedback_slot));
    return counter.size_bound(position_bits(d_config.rrc, bundled),
                              d_uplink.has_ul_dai_in(now.feedback_slot)) <= d_uplink.capacity;
}

transmission downlink_planner::outline(const draft& now, unsigned cell, assignment_kind kind)
{
    transmission made;
    made.dci.kind = kind;
    made.dci.slot = now.slot;
    made.dci.cell = cell;
    if (now.is_timed || kind == assignment_kind::sps_pdsch)
        made.dci.k1 = now.feedback_slot - now.slot;
    return made;
}

bool downlink_planner::plan_sps(draft& now, unsigned cell)
{
    const auto& sps = d_config.rrc.cells[cell].sps;
    if (!sps || !sps->occurs_in(now.slot))
        return false;
    if (is_dynamic()) {
        dai_counter counter = d_counter;
        counter.add_sps();
        if (!fits(counter, now))
            return false;
        d_counter = counter;
    }
    transmission& made = now.downlink.emplace_back(outline(now, cell, assignment_kind::sps_pdsch));
    d_processes[cell][sps->process_in(now.slot)].transmit(made, {}, now.random);
    return true;
}

void downlink_planner::plan_dci(draft& now, unsigned cell)
{
    const scheduling_config& policy = d_config.scheduling;
    // The PCell's monitoring occasion is kept for the one-shot request.
    const bool allows_fallback =
        now.is_timed && d_counter.accepts_fallback() && !(now.asks_one_shot && cell == 0);

    if (allows_fallback && d_config.rrc.cells[cell].sps && !now.promised.has_release &&
        now.random.chance(policy.release_rate)) {
        transmission release = outline(now, cell, assignment_kind::sps_release);
        release.dci.fallback = true;
        now.promised.has_release = admit(now, release.dci);
        if (now.promised.has_release)
            now.downlink.push_back(release);
        return;
    }

    gnb_process* process = pick_process(now, cell);
    if (process == nullptr)
        return;
    transmission made = outline(now, cell, assignment_kind::dci);
    made.dci.fallback = allows_fallback && process->current() == gnb_process::state::idle &&
                        now.random.chance(policy.fallback_rate);
    if (admit(now, made.dci))
        process->transmit(now.downlink.emplace_back(made), d_counter.current_run(), now.random);
}

/// Retransmissions come first, then new data; of each, the process that has waited longest.
gnb_process* downlink_planner::pick_process(draft& now, unsigned cell)
{
    const bool asks_by_nfi = d_config.scheduling.after_lost_feedback == recovery::same_nfi;
    const unsigned sps_processes =
        d_config.rrc.cells[cell].sps.value_or(sps_config{ 1, 0, 0 }).processes;
    gnb_process* to_resend = nullptr;
    gnb_process* idle = nullptr;
    gnb_process* stalled = nullptr;
    const auto keep_older = [](gnb_process*& kept, gnb_process& process) {
        if (kept == nullptr || process.sent_slot() < kept->sent_slot())
            kept = &process;
    };
    for (unsigned number = 0; number < d_processes[cell].size(); ++number) {
        gnb_process& process = d_processes[cell][number];
        if (asks_by_nfi && process.is_overdue() && !d_counter.is_recoverable(process.run()))
            process.stop_waiting();
        if (process.current() == gnb_process::state::to_resend)
            keep_older(to_resend, process);
        else if (process.current() == gnb_process::state::idle && number >= sps_processes)
            keep_older(idle, process);
        else if ((process.is_untimed() && !d_counter.is_timed()) ||
                 (process.is_overdue() && d_counter.is_lost(process.run())))
            keep_older(stalled, process);
    }
    if (to_resend != nullptr)
        return to_resend;
    if (!now.random.chance(d_config.scheduling.load))
        return nullptr;
    if (idle != nullptr || stalled == nullptr)
        return idle;
    // Only a DCI with a PDSCH can give a timing or ask for a group, and no process is free.
    stalled->stop_waiting();
    return stalled;
}

/// Counts a DCI in its codebook, unless that would outgrow the uplink.
bool downlink_planner::admit(draft& now, assignment& dci)
{
    if (!is_dynamic()) {
        dci.c_dai = dai_of(++now.promised.dcis);
        return true;
    }
    enum attempt { with_lost_group, alone, in_place_of_lost_group };
    for (const attempt next : { with_lost_group, alone, in_place_of_lost_group }) {
        dai_counter counter = d_counter;
        if (next == in_place_of_lost_group)
            counter.abandon_lost_group();
        else if (now.switches_group && !dci.fallback)
            counter.switch_group();
        dci.c_dai = counter.add_dci(subcodebook_of(d_config.rrc, dci), now.is_timed);
        if (next == with_lost_group && now.is_timed && !dci.fallback)
            counter.request_lost_group();
        if (fits(counter, now)) {
            d_counter = counter;
            now.switches_group = false; // the DCIs of one slot are of one group
            return true;
        }
    }
    return false;
}

void downlink_planner::complete(draft& now)
{
    bool needs_request = now.asks_one_shot;
    for (auto& [dci, payloads] : now.downlink) {
        if (dci.kind != assignment_kind::dci || dci.fallback)
            continue;
        if (is_dynamic())
            d_counter.complete(dci);
        dci.one_shot = now.promised.is_one_shot;
        needs_request = false;
    }
    if (needs_request) {
        assignment& request = now.downlink.emplace_back(outline(now, 0, assignment_kind::dci)).dci;
        request.one_shot = true;
        request.fdra = reserved_fdra(d_config.rrc.allocation);
        d_counter.give_timing();
    }

    if (!is_dynamic()) {
        if (!now.downlink.empty())
            now.promised.ul_dais[tb_part] = { 1, std::nullopt };
        return;
    }
    now.promised.ul_dais = d_counter.ul_dais();
    if (d_counter.is_timed() && d_config.scheduling.untimed_rate > 0)
        for (auto& cell : d_processes)
            for (auto& process : cell)
                if (process.is_untimed())
                    process.set_due(now.feedback_slot);
}

uplink_dais downlink_planner::ul_dais(std::int64_t first_slot, unsigned slots) const
{
    const auto promised = d_promises.lower_bound(first_slot);
    if (promised != d_promises.end() && promised->first < first_slot + slots &&
        promised->second.ul_dais[tb_part])
        return promised->second.ul_dais;
    if (is_dynamic())
        return dai_counter(d_config).ul_dais();
    return { uplink_dai{ 0, std::nullopt }, std::nullopt };
}

void downlink_planner::conclude(std::int64_t slot,
                                const feedback& expected,
                                const std::optional<bit_vector>& bits)
{
    if (d_promises.erase(slot) == 0)
        return;
    d_counter.conclude(slot, bits.has_value());
    for (const verdict& verdict : read_verdicts(expected, bits ? *bits : expected.bits)) {
        if (!verdict.process)
            continue;
        gnb_process& process = d_processes[verdict.cell][*verdict.process];
        if (bits)
            process.apply(verdict);
        else if (process.is_overdue() && process.sent_slot() == verdict.slot)
            process.note_silence();
    }
    for (auto& cell : d_processes)
        for (auto& process : cell)
            if (process.is_due_in(slot))
                process.note_silence();
}

} // namespace gr::nru::harq
