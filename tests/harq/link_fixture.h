#pragma once

#include "harq/link.h"

namespace gr::nru::harq::test {

inline link_config read_link(const std::string& yaml)
{
    return read_link_config(field(document::parse(yaml, "")));
}

inline uplink_plan pucch_every(unsigned period, unsigned capacity = 200)
{
    return { pucch_slots{ period, period - 1 }, std::nullopt, capacity };
}

/// One slot over an uplink without errors: only LBT and a mismatch lose the feedback.
inline std::optional<bit_vector> run_slot(link& link, slot_index slot, bool is_withheld)
{
    const uplink_slot& sent = link.send(slot);
    const bool arrives = !is_withheld && sent.channel == link.schedule().expected.channel;
    auto bits = arrives ? std::optional(sent.bits) : std::nullopt;
    link.conclude(slot, is_withheld);
    link.receive(slot, bits);
    return bits;
}

inline link_statistics run(const link_config& config,
                           const uplink_plan& plan,
                           double lbt_failure,
                           unsigned slots = 4000,
                           loop mode = loop::closed)
{
    link link(config, plan, 1, 7, mode);
    random_stream lbt(1, "lbt");
    for (slot_index slot = 0; slot < slots; ++slot)
        run_slot(link, slot, lbt.chance(lbt_failure));
    return link.statistics();
}

} // namespace gr::nru::harq::test
