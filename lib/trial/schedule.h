#pragma once

#include "harq/scheduler.h"
#include "trial/config.h"
#include "trial/result.h"

namespace gr::nru {

/// What the gNB listens for from one UE in one slot.
struct expectation {
    /// The PUCCH's size, without the scheduling request.
    std::optional<unsigned> pucch_bits;
    std::optional<pusch::grant> grant;
    unsigned pusch_bits = 0;

    bool has(channel_kind kind) const
    {
        return kind == channel_kind::pucch ? pucch_bits.has_value()
                                           : kind == channel_kind::pusch && grant;
    }
    unsigned bits_on(channel_kind kind) const
    {
        return kind == channel_kind::pucch ? pucch_bits.value_or(0) : pusch_bits;
    }
    unsigned first_symbol(const ue_config& ue, channel_kind kind) const
    {
        return kind == channel_kind::pucch ? ue.pucch->resource_for(*pucch_bits).start_symbol
                                           : ue.pusch->start_symbol;
    }
    unsigned end_symbol(const ue_config& ue, channel_kind kind) const
    {
        return kind == channel_kind::pucch
                   ? first_symbol(ue, kind) + ue.pucch->resource_for(*pucch_bits).symbols
                   : ue.pusch->end_symbol();
    }
    unsigned count() const { return pucch_bits.has_value() + grant.has_value(); }
};

/// Applies TS 38.213 clause 9: UCI moves to a PUSCH that overlaps its PUCCH in time, and a
/// scheduling request is then dropped. `codebook` is the gNB's view of a live one, or null.
expectation expect(const ue_config& ue,
                   slot_index slot,
                   const std::optional<pusch::grant>& grant,
                   const harq::feedback* codebook);

std::optional<pusch::harq_entity>
make_pusch_scheduler(const trial_config& trial, const ue_config& ue, slot_index first_slot);

inline harq::loop loop_of(const trial_config& trial)
{
    return trial.is_closed_loop() ? harq::loop::closed : harq::loop::open;
}

/// The gNB's schedule for one UE. It follows from the seed and, in a closed loop, from what the
/// gNB has decoded; it holds nothing of the UE's state.
class gnb_schedule
{
public:
    /// The trial must outlive it.
    gnb_schedule(const trial_config& trial, const ue_config& ue, slot_index first_slot);

    expectation expect(slot_index slot);

    /// Takes each result of the slot last asked for.
    void feed_back(const occasion_result& result);

private:
    const ue_config& d_ue;
    bool d_is_closed;
    std::optional<harq::scheduler> d_downlink;
    std::optional<pusch::harq_entity> d_uplink;
};

} // namespace gr::nru
