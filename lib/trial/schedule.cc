#include "trial/schedule.h"

namespace gr::nru {

expectation expect(const ue_config& ue,
                   slot_index slot,
                   const std::optional<pusch::grant>& grant,
                   const harq::feedback* codebook)
{
    expectation result;
    result.grant = grant;
    const bool has_occasion = ue.pucch && ue.pucch->occasions.holds(slot);
    const bool is_displaced = grant && ue.plan.pusch->overlaps_pucch;
    if (codebook == nullptr) {
        if (is_displaced && (has_occasion || !ue.pucch))
            result.pusch_bits = ue.uci.bits;
        else if (has_occasion)
            result.pucch_bits = ue.uci.bits;
    } else if (codebook->channel == harq::channel::pusch &&
               codebook->pusch_id == harq::own_pusch_id) {
        result.pusch_bits = grant ? codebook->bits.size() : 0;
    } else if (codebook->channel == harq::channel::pucch && ue.pucch) {
        result.pucch_bits = codebook->bits.size();
    } else if (has_occasion && ue.pucch->has_sr && !is_displaced) {
        result.pucch_bits = 0;
    }
    return result;
}

std::optional<pusch::harq_entity>
make_pusch_scheduler(const trial_config& trial, const ue_config& ue, slot_index first_slot)
{
    if (!ue.pusch)
        return std::nullopt;
    return pusch::harq_entity(
        trial.carrier, *ue.pusch,
        trial.is_closed_loop() ? pusch::harq_loop::closed : pusch::harq_loop::open, first_slot);
}

gnb_schedule::gnb_schedule(const trial_config& trial, const ue_config& ue, slot_index first_slot)
    : d_ue(ue), d_is_closed(trial.is_closed_loop()),
      d_uplink(make_pusch_scheduler(trial, ue, first_slot))
{
    if (ue.uci.harq)
        d_downlink.emplace(*ue.uci.harq, ue.plan, trial.seed, ue.rnti, loop_of(trial));
}

expectation gnb_schedule::expect(slot_index slot)
{
    return nru::expect(d_ue, slot, d_uplink ? d_uplink->grant_for(slot) : std::nullopt,
                       d_downlink ? &d_downlink->advance(slot).expected : nullptr);
}

void gnb_schedule::feed_back(const occasion_result& result)
{
    if (!d_is_closed)
        return;
    if (result.pusch)
        d_uplink->report(result.slot, result.pusch->outcome);
    if (const bit_vector* bits = result.harq_ack(); d_downlink && bits != nullptr && !bits->empty())
        d_downlink->receive(result.slot, *bits);
}

} // namespace gr::nru
