#include "pucch/sequences.h"

#include "coding/gold_sequence.h"
#include "coding/low_papr.h"

#include <array>

namespace gr::nru::pucch {
namespace {

unsigned gold_bits(std::uint32_t c_init, unsigned first, unsigned count)
{
    gold_sequence sequence(c_init);
    sequence.skip(first);
    return sequence.next(count);
}

} // namespace

std::vector<cfloat>
base_sequence(const resource& resource, unsigned slot_in_frame, unsigned hop, unsigned length)
{
    const unsigned id = resource.hopping_id;
    const unsigned half_slot = 2 * slot_in_frame + hop;
    unsigned group = id % 30;
    unsigned number = 0;
    if (resource.group_hopping == group_hopping::enable)
        group = (group + gold_bits(id / 30, 8 * half_slot, 8)) % 30;
    if (resource.group_hopping == group_hopping::disable)
        number = gold_bits(32 * (id / 30) + id % 30, half_slot, 1);
    return low_papr_sequence(group, number, length);
}

unsigned hopping_shift(const resource& resource, unsigned slot_in_frame, unsigned symbol_in_slot)
{
    return gold_bits(resource.hopping_id, 8 * (symbols_per_slot * slot_in_frame + symbol_in_slot),
                     8);
}

void shift_cyclically(const cfloat* in, unsigned shift, unsigned count, cfloat* out)
{
    static const auto roots = [] {
        std::array<cfloat, subcarriers_per_prb> values;
        for (unsigned i = 0; i < values.size(); ++i)
            values[i] = phasor(static_cast<double>(i) / values.size());
        return values;
    }();
    for (unsigned n = 0; n < count; ++n)
        out[n] = in[n] * roots[shift * n % subcarriers_per_prb];
}

} // namespace gr::nru::pucch
