#include "pusch/dmrs.h"

#include "coding/gold_sequence.h"
#include "coding/low_papr.h"
#include "support/vector_math.h"

namespace gr::nru::pusch {

dmrs_generator::dmrs_generator(const carrier& carrier, const config& config, prb_list prbs)
    : d_carrier(carrier), d_config(config.dmrs), d_prbs(std::move(prbs)),
      d_amplitude(config.dmrs.cdm_groups == 2 ? std::sqrt(from_db(3)) : 1),
      d_pilots(d_prbs.size() * pilots_per_prb)
{
    if (config.transform_precoding)
        prepare_low_papr();
}

const cfloat* dmrs_generator::pilots(slot_index slot, unsigned symbol)
{
    const unsigned in_frame = symbols_per_slot * d_carrier.slot_in_frame(slot) + symbol;
    return d_sequences.empty() ? pseudo_random_pilots(in_frame)
                               : d_sequences[d_hops[in_frame]].data();
}

const cfloat* dmrs_generator::pseudo_random_pilots(unsigned symbol_in_frame)
{
    const std::uint32_t id = d_config.scrambling_id;
    gold_sequence sequence(
        (((symbol_in_frame + 1) * (2 * id + 1) << 17) + 2 * id + d_config.n_scid) & 0x7fffffff);

    // The sequence runs over all common resource blocks, and an interlace takes its pieces.
    constexpr unsigned bits_per_prb = 2 * pilots_per_prb;
    const float part = d_amplitude / std::sqrt(2.0F);
    const float levels[] = { part, -part };
    cfloat* pilot = d_pilots.data();
    unsigned next_crb = 0;
    for (const unsigned prb : d_prbs) {
        const unsigned crb = d_carrier.start_crb + prb;
        sequence.skip((crb - next_crb) * bits_per_prb);
        next_crb = crb + 1;
        std::uint32_t bits = sequence.next(bits_per_prb);
        for (unsigned i = 0; i < pilots_per_prb; ++i, bits >>= 2)
            *pilot++ = { levels[bits & 1], levels[bits >> 1 & 1] };
    }
    return d_pilots.data();
}

void dmrs_generator::prepare_low_papr()
{
    constexpr unsigned groups = 30;
    const unsigned id = d_config.scrambling_id;
    const auto add_sequence = [&](unsigned group_hop, unsigned number) {
        auto values = low_papr_sequence((group_hop + id) % groups, number, d_pilots.size());
        scale(values.data(), d_amplitude, values.size(), values.data());
        d_sequences.push_back(std::move(values));
    };
    add_sequence(0, 0);
    d_hops.assign(symbols_per_slot * d_carrier.slots_per_frame(), 0);
    if (d_config.hopping == dmrs_hopping::group) {
        for (unsigned group_hop = 1; group_hop < groups; ++group_hop)
            add_sequence(group_hop, 0);
        gold_sequence sequence(id / groups);
        for (auto& hop : d_hops)
            hop = sequence.next(8) % groups;
    } else if (d_config.hopping == dmrs_hopping::sequence) {
        add_sequence(0, 1);
        d_hops = gold_sequence(id).bits(d_hops.size());
    }
}

} // namespace gr::nru::pusch
