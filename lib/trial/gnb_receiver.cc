#include "trial/gnb_receiver.h"

namespace gr::nru {
namespace {

std::vector<pucch::config> pucch_configs(const trial_config& trial)
{
    std::vector<pucch::config> configs;
    for (const auto& ue : trial.ues)
        if (ue.pucch)
            configs.push_back(*ue.pucch);
    return configs;
}

} // namespace

gnb_receiver::gnb_receiver(const trial_config& trial, unsigned antennas, slot_index first_slot)
    : d_pucch(trial.carrier, pucch_configs(trial), antennas, trial.false_alarm)
{
    unsigned pucch_index = 0;
    d_stations.reserve(trial.ues.size());
    for (const auto& ue : trial.ues) {
        station& added = d_stations.emplace_back(
            station{ &ue, { trial, ue, first_slot }, pucch_index, {}, 0, {} });
        pucch_index += ue.pucch.has_value();
        if (ue.pusch) {
            added.pusch.emplace(trial.carrier, *ue.pusch, ue.rnti, antennas, trial.false_alarm);
            added.cbgs = pusch::geometry(trial.carrier, *ue.pusch).format.cbgs;
        }
    }
}

void gnb_receiver::receive_pusch(station& station,
                                 const expectation& expected,
                                 const grid_view* grid,
                                 occasion_result& result)
{
    static const pusch::reception lost{
        reception_status::lost,         {}, {}, { reception_status::lost, {} },
        { reception_status::lost, {} }, 0,  {}
    };
    const pusch::reception& got =
        grid ? station.pusch->receive(result.slot, *grid, *expected.grant, expected.pusch_bits)
             : lost;

    pusch_details& details = result.pusch ? *result.pusch : result.pusch.emplace();
    details.grant = *expected.grant;
    details.outcome = got.harq;
    details.cbgs = station.cbgs;
    details.transport_block = got.transport_block;
    details.harq_ack = expected.pusch_bits > 0 ? std::optional(got.harq_ack) : std::nullopt;
    details.cg_uci = station.ue->pusch->configured_grant ? std::optional(got.cg_uci) : std::nullopt;

    result.status = got.status;
    result.rb_set = station.ue->pusch->frequency.first_rb_set;
    if (got.status == reception_status::ok)
        result.message.bits = got.harq_ack.bits;
    if (got.status == reception_status::ok || got.status == reception_status::crc_fail) {
        result.measured = got.measured;
        result.first_symbol = got.start_symbol;
    }
}

void gnb_receiver::open_occasions(station& station, const grid_view* grid, const slot_extent& slot)
{
    const expectation expected = station.schedule.expect(slot.number);
    for (const channel_kind channel : { channel_kind::pucch, channel_kind::pusch }) {
        if (!expected.has(channel))
            continue;
        occasion_result& result = station.results[static_cast<int>(channel)];
        result.first_symbol = expected.first_symbol(*station.ue, channel);
        result.end_symbol = expected.end_symbol(*station.ue, channel);
        const bool is_cut = slot.is_cut_short && result.first_symbol <= slot.end_symbol;
        if (result.first_symbol < slot.first_symbol ||
            (result.end_symbol > slot.end_symbol && !is_cut))
            continue;

        result.slot = slot.number;
        result.rnti = station.ue->rnti;
        result.status = reception_status::lost;
        result.message.bits.clear();
        result.message.sr = false;
        result.rb_set.reset();
        result.measured.reset();
        if (channel == channel_kind::pusch)
            receive_pusch(station, expected, grid, result);
        else
            d_requests.push_back({ station.pucch_index, *expected.pucch_bits, &result });
        // Kept in time order, and within a symbol in the trial's order.
        const auto later = std::find_if(d_open.rbegin(), d_open.rend(), [&](const auto& open) {
            return open.second->first_symbol <= result.first_symbol;
        });
        d_open.insert(later.base(), { &station, &result });
    }
}

void gnb_receiver::receive_slot(const grid_view* grid,
                                const slot_extent& slot,
                                const listener& report)
{
    d_requests.clear();
    d_open.clear();
    for (auto& station : d_stations)
        open_occasions(station, grid, slot);
    if (grid != nullptr)
        d_pucch.receive(*grid, slot.number, d_requests);
    for (const auto& [station, result] : d_open) {
        if (result->measured && result->measured->cfo_hz)
            *result->measured->cfo_hz += slot.cfo_hz;
        station->schedule.feed_back(*result);
        report(*result);
    }
}

void gnb_receiver::receive(const grid_view& grid, const slot_extent& slot, const listener& report)
{
    const slot_index first_skipped = std::min(d_next_slot.value_or(slot.number), slot.number);
    if (slot.number - first_skipped > max_listed_gap)
        d_unlisted_slots += slot.number - first_skipped;
    else
        for (slot_index skipped = first_skipped; skipped < slot.number; ++skipped)
            receive_slot(nullptr, { skipped }, report);
    receive_slot(&grid, slot, report);
    d_next_slot = slot.number + 1;
}

} // namespace gr::nru
