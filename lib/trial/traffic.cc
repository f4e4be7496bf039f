#include "trial/traffic.h"

#include "access/timing.h"
#include "support/random.h"

#include <algorithm>

namespace gr::nru {
namespace {

bool reacts_to_results(const trial_config& trial, const ue_config& ue)
{
    const bool pusch_reacts = ue.pusch && (ue.pusch->harq.max_transmissions > 1 ||
                                           trial.lbt.type == access::access_type::type_1);
    return trial.is_closed_loop() && (ue.uci.harq || pusch_reacts);
}

access::pusch_feedback feedback_on(const occasion_result& result)
{
    const pusch_details& pusch = *result.pusch;
    access::pusch_feedback feedback{ result.slot, 0, 0, pusch.cbgs > 1 };
    for (unsigned group = 0; group < pusch.cbgs; ++group)
        if (pusch.grant.cbgti[group])
            ++(pusch.outcome.decoded[group] ? feedback.acks : feedback.nacks);
    return feedback;
}

} // namespace

bool can_carry(const ue_config& ue, const pucch::uci& payload)
{
    if (ue.uci.harq || payload.bits.size() != ue.uci.bits)
        return false;
    return !payload.sr ||
           (ue.pucch && ue.pucch->has_sr &&
            (ue.main_resource().format != 1 || payload.bits.empty() || ue.pucch->sr_resource));
}

bool is_from(const trial_config& trial, unsigned rnti, const uplink& sent)
{
    const ue_config& ue = trial.ue(rnti);
    const auto contains = [](const auto& values, unsigned value) {
        return std::count(values.begin(), values.end(), value) > 0;
    };
    if (sent.rnti != rnti || sent.slot > max_slot || sent.bit_count > ue.plan.capacity)
        return false;
    if (const transmission& how = sent.on(channel_kind::pucch); how.is_sent()) {
        const pucch::uci message = sent.uci_on(channel_kind::pucch);
        if (!ue.pucch || message.bits.size() < ue.pucch->min_bits ||
            !contains(ue.pucch->resource_for(message).rb_sets, how.rb_set))
            return false;
    }
    if (const transmission& how = sent.on(channel_kind::pusch); how.is_sent())
        if (!ue.pusch || !contains(ue.pusch->starting_positions(), how.start_symbol))
            return false;
    return !sent.on(channel_kind::beacon).is_sent() || trial.sends_beacon(ue);
}

ue_traffic::ue_traffic(const trial_config& trial, const ue_config& ue, slot_index first_slot)
    : d_trial(trial), d_ue(ue), d_reacts(reacts_to_results(trial, ue)),
      d_grants(make_pusch_scheduler(trial, ue, first_slot))
{
    if (ue.uci.harq)
        d_link.emplace(*ue.uci.harq, ue.plan, trial.seed, ue.rnti, loop_of(trial));
    if (trial.sends_beacon(ue))
        d_beacon.emplace(trial.carrier, trial.sync.beacon, known_signals(trial));
    d_uplink.rnti = ue.rnti;
}

bool ue_traffic::is_ready_for(slot_index slot) const
{
    return !d_awaits_decision &&
           (d_awaited.empty() || d_awaited.front() + harq::feedback_delay > slot);
}

void ue_traffic::want(channel_kind channel, bool is_wanted)
{
    transmission& wanted = d_uplink.on(channel);
    wanted = {};
    if (!is_wanted)
        return;
    wanted.is = transmission::state::wanted;
    if (channel == channel_kind::pucch) {
        const pucch::resource& resource = d_ue.pucch->resource_for(d_uplink.uci_on(channel));
        wanted.rb_set = resource.rb_sets.front();
        wanted.start_symbol = resource.start_symbol;
    } else if (channel == channel_kind::pusch) {
        wanted.rb_set = d_ue.pusch->frequency.first_rb_set;
        wanted.start_symbol = d_ue.pusch->start_symbol;
    } else {
        wanted.rb_set = d_beacon->rb_set();
        wanted.start_symbol = d_beacon->where().first_symbol();
    }
    wanted.extension_samples =
        access::extension_samples(d_trial.lbt, d_trial.carrier, wanted.start_symbol);
}

void ue_traffic::want_pucch()
{
    const bool has_bits = d_uplink.uci_channel == channel_kind::pucch && d_uplink.bit_count > 0;
    const bool is_displaced =
        d_uplink.on(channel_kind::pusch).is_sent() && d_ue.plan.pusch->overlaps_pucch;
    d_uplink.sr = d_uplink.sr && (has_bits || !is_displaced);
    want(channel_kind::pucch, d_ue.pucch && (has_bits || d_uplink.sr));
}

void ue_traffic::draw_payload(slot_index slot)
{
    d_uplink.uci_channel = d_expected.pusch_bits > 0 ? channel_kind::pusch : channel_kind::pucch;
    d_bits.resize(d_expected.bits_on(d_uplink.uci_channel));
    if (d_ue.uci.payload)
        std::copy_n(d_ue.uci.payload->begin(), d_bits.size(), d_bits.begin());
    else
        random_stream(d_trial.seed, "uci", d_ue.rnti, slot).fill_bits(d_bits);
    d_uplink.set_bits(d_bits);
    want(channel_kind::pusch, d_expected.grant.has_value());
    want_pucch();
    if (random_stream(d_trial.seed, "dtx", d_ue.rnti, slot).chance(d_ue.uci.dtx_probability))
        replace_payload(std::nullopt);
}

void ue_traffic::follow_codebook(slot_index slot, const std::optional<pusch::grant>& grant)
{
    const harq::uplink_slot& sent = d_link->send(slot);
    d_expected = expect(d_ue, slot, grant, &d_link->schedule().expected);
    d_uplink.uci_channel =
        sent.channel == harq::channel::pusch ? channel_kind::pusch : channel_kind::pucch;
    d_uplink.set_bits(sent.bits);
    want(channel_kind::pusch, grant && !sent.missed_grant);
    want_pucch();
    d_awaits_decision = d_trial.lbt.type != access::access_type::none && !sent.bits.empty() &&
                        d_uplink.on(d_uplink.uci_channel).is_sent();
}

uplink& ue_traffic::next(slot_index slot)
{
    const auto grant = d_grants ? d_grants->grant_for(slot) : std::nullopt;
    const sr_mode sr =
        d_ue.pucch && d_ue.pucch->occasions.holds(slot) ? d_ue.uci.sr : sr_mode::none;
    d_uplink.slot = slot;
    d_uplink.grant = grant.value_or(pusch::grant{});
    d_uplink.sr =
        sr == sr_mode::positive ||
        (sr == sr_mode::random && random_stream(d_trial.seed, "sr", d_ue.rnti, slot).chance(0.5));
    if (d_link) {
        follow_codebook(slot, grant);
    } else {
        d_expected = expect(d_ue, slot, grant, nullptr);
        draw_payload(slot);
    }
    want(channel_kind::beacon, d_beacon && d_beacon->holds(slot));

    d_uplink.feedback.reset();
    for (; !d_feedback.empty() && d_feedback.front().slot + harq::feedback_delay <= slot;
         d_feedback.pop_front())
        d_uplink.feedback = d_feedback.front();
    while (!d_awaited.empty() && d_awaited.front() + harq::feedback_delay <= slot)
        d_awaited.pop_front();
    if (d_reacts)
        d_awaited.insert(d_awaited.end(), d_expected.count(), slot);
    return d_uplink;
}

void ue_traffic::replace_payload(const std::optional<pucch::uci>& payload)
{
    const bool is_due = payload && (d_expected.pucch_bits || d_expected.pusch_bits > 0);
    d_uplink.set_bits(is_due ? payload->bits : bit_vector{});
    d_uplink.sr = is_due && payload->sr;
    want(channel_kind::pusch, payload && d_expected.grant);
    want_pucch();
}

void ue_traffic::note_decision(slot_index slot, channel_kind channel, bool is_withheld)
{
    if (slot != d_uplink.slot)
        return;
    d_uplink.on(channel).is =
        is_withheld ? transmission::state::withheld : transmission::state::granted;
    if (d_awaits_decision && channel == d_uplink.uci_channel) {
        d_link->conclude(slot, is_withheld);
        d_awaits_decision = false;
    }
}

void ue_traffic::note_result(const occasion_result& result)
{
    if (result.pusch && !d_grants)
        return;
    const auto awaited = std::find(d_awaited.begin(), d_awaited.end(), result.slot);
    if (awaited != d_awaited.end()) {
        d_awaited.erase(awaited);
        if (result.pusch) {
            d_grants->report(result.slot, result.pusch->outcome);
            d_feedback.push_back(feedback_on(result));
        }
    } else if (d_reacts || result.slot != d_uplink.slot) {
        return;
    }
    if (const bit_vector* bits = result.harq_ack(); d_link && bits != nullptr && !bits->empty())
        d_link->receive(result.slot, *bits);
}

} // namespace gr::nru
