#include "pusch/harq_entity.h"

#include "support/random.h"

#include <stdexcept>

namespace gr::nru::pusch {

harq_entity::harq_entity(const carrier& carrier,
                         const config& config,
                         harq_loop loop,
                         slot_index first_slot)
    : d_config(config), d_all_cbgs(geometry(carrier, config).format.all_cbgs()),
      d_closed(loop == harq_loop::closed && config.harq.max_transmissions > 1),
      d_spacing(config.period_slots), d_processes(config.harq.processes)
{
    // A lone process whose bundles touch must leave every second one out, to hear its outcome.
    if (d_closed && config.harq.processes * config.period_slots == config.repetitions)
        d_spacing *= 2;
    d_first_bundle = (first_slot + d_spacing - 1 - config.offset_slots) / d_spacing;
    d_next_bundle = d_first_bundle;
}

std::optional<grant> harq_entity::grant_for(slot_index slot)
{
    if (slot < d_config.offset_slots)
        return std::nullopt;
    const std::uint64_t bundle = (slot - d_config.offset_slots) / d_spacing;
    const unsigned repetition = slot - first_slot_of(bundle);
    if (repetition >= d_config.repetitions || (d_closed && bundle < d_first_bundle))
        return std::nullopt;

    grant result = blind_grant(bundle);
    unsigned rv_step = result.transmission;
    if (d_closed) {
        if (bundle + 1 < d_next_bundle)
            throw std::logic_error("a closed HARQ loop cannot go back in time");
        while (d_next_bundle <= bundle)
            schedule(d_next_bundle++);
        const process& process = d_processes[result.process];
        result = process.latest.value_or(result);
        rv_step = process.rv_step;
    }
    result.repetition = repetition;
    result.rv = rv_of(rv_step, repetition);
    if (repetition > 0)
        result.flush.reset();
    return result;
}

void harq_entity::report(slot_index slot, const outcome& outcome)
{
    if (d_closed)
        d_outcomes[slot] = outcome;
}

slot_index harq_entity::first_slot_of(std::uint64_t bundle) const
{
    return d_config.offset_slots + bundle * d_spacing;
}

unsigned harq_entity::rv_of(unsigned rv_step, unsigned repetition) const
{
    const auto& sequence = d_config.harq.rv_sequence;
    if (d_config.configured_grant)
        return sequence[(rv_step * d_config.repetitions + repetition) % sequence.size()];
    // Repetitions go on from the DCI's value in the order 0, 2, 3, 1 (TS 38.214 table 6.1.2.1-2).
    constexpr unsigned next[] = { 2, 0, 3, 1 };
    unsigned rv = sequence[rv_step % sequence.size()];
    for (unsigned i = 0; i < repetition; ++i)
        rv = next[rv];
    return rv;
}

grant harq_entity::blind_grant(std::uint64_t bundle) const
{
    const harq_config& harq = d_config.harq;
    const std::uint64_t turn = bundle / harq.processes;
    grant result;
    result.process = bundle % harq.processes;
    result.ndi = turn / harq.max_transmissions % 2 == 0;
    result.transmission = turn % harq.max_transmissions;
    result.cbgti = d_all_cbgs;
    if (result.transmission > 0 && harq.flush == flush_policy::always)
        result.flush = d_all_cbgs;
    result.first_slot = first_slot_of(bundle - result.transmission * harq.processes);
    return result;
}

void harq_entity::schedule(std::uint64_t bundle)
{
    const harq_config& harq = d_config.harq;
    process& process = d_processes[bundle % harq.processes];
    const outcome heard = process.latest ? take_outcomes(process.latest_slot) : outcome{};
    process.latest_slot = first_slot_of(bundle);

    grant next = process.latest.value_or(grant{});
    const cbg_mask missing = heard.detected ? d_all_cbgs & ~heard.decoded : next.cbgti;
    next.flush.reset();
    if (process.latest && missing.any() && next.transmission + 1 < harq.max_transmissions) {
        ++next.transmission;
        next.cbgti = missing;
        if (harq.flush != flush_policy::never)
            next.flush = harq.flush == flush_policy::always ? missing : missing & heard.interfered;
        // After a flush, the block must decode from this transmission: the sequence starts anew.
        process.rv_step = next.flush.any() ? 0 : process.rv_step + heard.detected;
    } else {
        next.process = bundle % harq.processes;
        next.ndi = !next.ndi;
        next.transmission = 0;
        next.cbgti = d_all_cbgs;
        next.first_slot = process.latest_slot;
        process.rv_step = 0;
    }
    process.latest = next;
}

/// Sums up one bundle, and drops all that is older.
outcome harq_entity::take_outcomes(slot_index first_slot)
{
    const auto end = d_outcomes.lower_bound(first_slot + d_config.repetitions);
    outcome sum;
    for (auto slot = d_outcomes.lower_bound(first_slot); slot != end; ++slot)
        if (const outcome& heard = slot->second; heard.detected)
            sum = { true, heard.decoded, sum.interfered | heard.interfered };
    d_outcomes.erase(d_outcomes.begin(), end);
    return sum;
}

void fill_transport_block(std::uint64_t seed,
                          unsigned rnti,
                          slot_index first_slot,
                          bit_vector& bits)
{
    random_stream(seed, "transport block", rnti, first_slot).fill_bits(bits);
}

bit_vector cg_uci_of(const config& config, const grant& grant)
{
    const unsigned fields = grant.process << 3 | grant.rv << 1 | grant.ndi;
    bit_vector bits = to_bits(std::bitset<7>(fields).to_string());
    bits.resize(config.cg_uci_bits());
    return bits;
}

} // namespace gr::nru::pusch
