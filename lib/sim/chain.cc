#include "sim/chain.h"

namespace gr::nru::sim {

chain::chain(const trial_config& trial, slot_index first_slot)
    : d_trial(trial), d_slot(first_slot), d_uplinks(trial.ues.size()),
      d_sensed(trial.interference, trial.carrier, trial.seed), d_air(trial),
      d_receiver(trial, trial.channel.antennas, first_slot), d_scorer(trial, first_slot)
{
    std::vector<unsigned> rntis;
    d_stations.reserve(trial.ues.size());
    for (const auto& ue : trial.ues) {
        d_stations.push_back({ { trial, ue, first_slot }, { trial, ue } });
        rntis.push_back(ue.rnti);
    }
    if (trial.lbt.type != access::access_type::none)
        d_gate.emplace(trial, rntis, false);
}

chain::station& chain::station_of(unsigned rnti)
{
    return d_stations[&d_trial.ue(rnti) - d_trial.ues.data()];
}

void chain::listen_before_talk()
{
    const gate::listener note = [this](const gate_decision& made) {
        const bool is_withheld = !made.decision.granted();
        station_of(made.rnti).traffic.note_decision(made.slot, made.channel, is_withheld);
        if (is_withheld)
            d_scorer.note_withheld(made.slot, made.rnti, made.channel);
    };
    while (const auto needed = d_gate->decide(d_uplinks, note))
        d_sensed.sense_until(*needed, d_trial.lbt.threshold_dbm, d_gate->history());
    d_gate->take_audits(); // or they would pile up
}

void chain::transmit()
{
    d_air.begin(d_slot);
    for (unsigned ue = 0; ue < d_stations.size(); ++ue)
        for (const channel_kind channel : channel_kinds)
            if (const burst* sent = d_stations[ue].modulator.modulate(*d_uplinks[ue], channel))
                d_air.add(ue, *sent);
}

void chain::receive()
{
    d_receiver.receive(d_air.view(), { d_slot }, [this](const occasion_result& result) {
        d_scorer.add(result);
        station_of(result.rnti).traffic.note_result(result);
    });
}

void chain::run(slot_index slots)
{
    for (; slots > 0; --slots, ++d_slot) {
        bool is_heard = false;
        for (unsigned ue = 0; ue < d_stations.size(); ++ue) {
            d_uplinks[ue] = &d_stations[ue].traffic.next(d_slot);
            is_heard = is_heard || d_stations[ue].traffic.expected().count() > 0;
        }
        if (d_gate)
            listen_before_talk();
        if (is_heard)
            transmit();
        receive();
    }
}

} // namespace gr::nru::sim
