#include "trial/scorer.h"

namespace gr::nru {
namespace {

constexpr std::size_t max_slots_ahead = 1 << 16;

/// Slots without a result are stepped through, to keep a live codebook's state; more are jumped.
constexpr slot_index max_steps = 1 << 16;

} // namespace

scorer::scorer(const trial_config& trial, slot_index first_slot)
    : d_trial(trial), d_first_slot(first_slot)
{
    for (const auto& ue : trial.ues) {
        station& added =
            d_stations.emplace(ue.rnti, station{ { trial, ue, first_slot }, {}, {}, nullptr, {} })
                .first->second;
        if (ue.pucch)
            added.tallies.try_emplace(channel_kind::pucch, trial, ue, channel_kind::pucch);
        if (ue.pusch)
            added.tallies.try_emplace(channel_kind::pusch, trial, ue, channel_kind::pusch);
    }
}

scorer::changes* scorer::changes_for(slot_index slot, unsigned rnti)
{
    const auto found = d_stations.find(rnti);
    if (found == d_stations.end() || found->second.ahead.size() >= max_slots_ahead)
        return nullptr;
    return &found->second.ahead[slot];
}

bool scorer::note_withheld(slot_index slot, unsigned rnti, channel_kind channel)
{
    changes* noted = changes_for(slot, rnti);
    if (noted != nullptr)
        noted->withheld[static_cast<int>(channel)] = true;
    return noted != nullptr;
}

bool scorer::note_payload(slot_index slot, unsigned rnti, const std::optional<pucch::uci>& payload)
{
    changes* noted = changes_for(slot, rnti);
    if (noted == nullptr || (payload && !can_carry(d_trial.ue(rnti), *payload)))
        return false;
    noted->payload.emplace(payload);
    return true;
}

void scorer::step(station& station, slot_index slot)
{
    station.sent = &station.traffic.next(slot);
    const auto end = station.ahead.upper_bound(slot);
    if (const auto found = station.ahead.find(slot); found != station.ahead.end()) {
        const changes& noted = found->second;
        if (noted.payload)
            station.traffic.replace_payload(*noted.payload);
        for (const channel_kind channel : channel_kinds)
            if (noted.withheld[static_cast<int>(channel)])
                station.traffic.note_decision(slot, channel, true);
    }
    station.ahead.erase(station.ahead.begin(), end);
}

bool scorer::advance(station& station, slot_index slot) const
{
    const slot_index next = station.sent ? station.sent->slot + 1 : d_first_slot;
    if (station.sent != nullptr && slot + 1 == next)
        return true;
    if (slot < next || slot - next > max_steps) {
        if (d_trial.is_closed_loop())
            return false;
        step(station, slot);
        return true;
    }
    for (slot_index each = next; each <= slot; ++each)
        step(station, each);
    return true;
}

bool scorer::add(const occasion_result& result)
{
    const auto found = d_stations.find(result.rnti);
    if (found == d_stations.end())
        return false;
    station& station = found->second;
    if (!advance(station, result.slot) || !station.traffic.expected().has(result.channel()))
        return false;
    station.tallies.at(result.channel()).add(*station.sent, station.traffic.expected(), result);
    station.traffic.note_result(result);
    return true;
}

void scorer::reset()
{
    for (auto& [rnti, station] : d_stations) {
        for (auto& [channel, tally] : station.tallies)
            tally.reset();
        if (const auto* harq = station.traffic.harq_statistics())
            station.harq_before = *harq;
        station.harq_before.feedback_delay_max = 0;
    }
}

std::vector<score> scorer::scores() const
{
    std::vector<score> all;
    for (const auto& ue : d_trial.ues) {
        const station& station = d_stations.at(ue.rnti);
        const std::size_t first = all.size();
        for (const auto& [channel, tally] : station.tallies)
            all.push_back(tally.to_score());
        if (const auto* harq = station.traffic.harq_statistics()) {
            const auto now = harq->counts();
            const auto before = station.harq_before.counts();
            for (unsigned i = 0; i < now.size(); ++i)
                all[first].counts.emplace(now[i].first, now[i].second - before[i].second);
        }
    }
    return all;
}

} // namespace gr::nru
