#include "trial/gate.h"

#include "support/json_object.h"

namespace gr::nru {
namespace {

/// No RNTI is this large.
constexpr unsigned beacon_identity = 1 << 16;

} // namespace

std::string to_json(const gate_decision& about)
{
    const access::decision& decision = about.decision;
    json_object line;
    line.add("slot", about.slot)
        .add("rnti", about.rnti)
        .add("clear", decision.clear)
        .add("rb_set", decision.granted() ? std::optional(decision.chosen.front()) : std::nullopt)
        .add("channel", to_string(about.channel))
        .add("reason", name_of(decision.reason))
        .add("start_symbol", decision.start_symbol)
        .add("start_us", decision.start.count() / 1e3, 3)
        .add("age_us", decision.age.count() / 1e3, 3);
    return line.text();
}

access::request pucch_request(const pucch::resource& resource, slot_index slot)
{
    return { slot,
             { resource.start_symbol },
             resource.start_symbol + resource.symbols,
             { resource.rb_sets.begin(), resource.rb_sets.end() },
             access::burst_kind::pucch,
             false };
}

access::request
pusch_request(const pusch::config& config, slot_index slot, const pusch::grant& grant)
{
    access::request request{ slot, { config.start_symbol },   config.end_symbol(),
                             {},   access::burst_kind::pusch, grant.transmission > 0 };
    for (const unsigned symbol : config.late_start_symbols)
        request.start_symbols.push_back(symbol);
    for (unsigned i = 0; i < config.frequency.rb_set_count; ++i)
        request.rb_sets.push_back(config.frequency.first_rb_set + i);
    return request;
}

gate::gate(const trial_config& trial, const std::vector<unsigned>& rntis, bool hears_itself)
    : d_trial(trial), d_hears_itself(hears_itself),
      d_beacon_access(trial.lbt, trial.carrier, trial.seed, beacon_identity)
{
    for (const unsigned rnti : rntis)
        d_stations.push_back({ &trial.ue(rnti), { trial.lbt, trial.carrier, trial.seed, rnti } });
    if (trial.sync.mode == sync::mode::beacon)
        d_beacon.emplace(trial.carrier, trial.sync.beacon, known_signals(trial));
}

access::channel_access& gate::access_for(unsigned station, channel_kind channel)
{
    return channel == channel_kind::beacon ? d_beacon_access : d_stations[station].access;
}

access::request
gate::request_for(const ue_config& ue, const uplink& wanted, channel_kind channel) const
{
    if (channel == channel_kind::pucch)
        return pucch_request(ue.pucch->resource_for(wanted.uci_on(channel)), wanted.slot);
    if (channel == channel_kind::pusch)
        return pusch_request(*ue.pusch, wanted.slot, wanted.grant);
    const allocation& where = d_beacon->where();
    return { wanted.slot,
             { where.first_symbol() },
             where.end_symbol(),
             { d_beacon->rb_set() },
             access::burst_kind::pucch,
             false };
}

std::optional<access::tick_index> gate::decide(const std::vector<uplink*>& slot,
                                               const listener& publish)
{
    std::vector<std::tuple<unsigned, unsigned, channel_kind>> waiting; // by starting symbol
    for (unsigned station = 0; station < slot.size(); ++station) {
        if (const auto feedback = std::exchange(slot[station]->feedback, std::nullopt))
            d_stations[station].access.note_feedback(*feedback);
        for (const channel_kind channel : channel_kinds)
            if (const transmission& wanted = slot[station]->on(channel);
                wanted.is == transmission::state::wanted)
                waiting.emplace_back(wanted.start_symbol, station, channel);
    }
    std::sort(waiting.begin(), waiting.end());

    for (const auto& [start_symbol, station, channel] : waiting) {
        uplink& wanted = *slot[station];
        access::channel_access& access = access_for(station, channel);
        const access::request request = request_for(*d_stations[station].ue, wanted, channel);
        if (const access::tick_index needed = access.ticks_needed(request);
            needed > d_history.end())
            return needed;

        const gate_decision made{ wanted.slot, wanted.rnti, channel,
                                  access.decide(request, d_history) };
        const access::decision& decision = made.decision;
        wanted.on(channel).is = transmission::state::withheld;
        if (decision.granted()) {
            wanted.on(channel) = { transmission::state::granted, decision.chosen.front(),
                                   decision.start_symbol, decision.extension_samples };
            access.note_sent(request, decision);
            if (d_hears_itself)
                d_history.ignore(access.heard_during(decision));
            if (decision.age.count() > 0)
                d_unaudited.emplace_back(station, made);
        }
        publish(made);
    }
    return std::nullopt;
}

std::vector<gate_audit> gate::take_audits()
{
    std::vector<gate_audit> audits;
    for (; !d_unaudited.empty(); d_unaudited.pop_front()) {
        const auto& [station, made] = d_unaudited.front();
        if (access::tick_from(made.decision.start) > d_history.end())
            break;
        if (const auto found = access_for(station, made.channel).audit(made.decision, d_history))
            audits.push_back({ made, *found });
    }
    return audits;
}

} // namespace gr::nru
