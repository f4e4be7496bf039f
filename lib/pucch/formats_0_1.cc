#include "pucch/formats_0_1.h"

#include "pucch/sequences.h"
#include "support/vector_math.h"

namespace gr::nru::pucch {

sequence_waveform::sequence_waveform(const carrier& carrier,
                                     const pucch::resource& resource,
                                     const allocation& where)
    : waveform(carrier, resource, where), d_unmodulated(carrier.slots_per_frame() * size())
{
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot)
        fill_slot(slot);
    if (resource.format != 0)
        return;

    d_shifts.assign(resource.cycling_intervals.size() * subcarriers_per_prb * width(), 1);
    cfloat* next = d_shifts.data();
    for (const unsigned interval : resource.cycling_intervals) {
        const unsigned step = subcarriers_per_prb + interval - resource.cycling_intervals[0];
        for (unsigned shift = 0; shift < subcarriers_per_prb; ++shift)
            for (const unsigned prb : where.hops[0].prbs) {
                shift_cyclically(next, shift + step * number_in_interlace(prb), subcarriers_per_prb,
                                 next);
                next += subcarriers_per_prb;
            }
    }
}

/// TS 38.211 table 6.3.2.4.1-2. DM-RS and data alternate, and each has its own code in each hop.
cfloat sequence_waveform::cover(unsigned row) const
{
    if (d_resource.format == 0)
        return 1;
    const hop& hop = d_where.hops[hop_of(row)];
    const unsigned first_row = hop.first_symbol - d_resource.start_symbol;
    const unsigned position = (row - first_row) / 2;
    const unsigned length = position + (first_row + hop.symbols - row + 1) / 2;
    const unsigned code = d_resource.time_domain_occ;
    if (length == 4)
        return __builtin_parity(code & position) ? -1 : 1;
    return phasor(static_cast<double>(code * position) / length);
}

void sequence_waveform::fill_slot(unsigned slot_in_frame)
{
    cfloat* next = &d_unmodulated[slot_in_frame * size()];
    for (unsigned row = 0; row < d_resource.symbols; ++row) {
        auto base = base_sequence(d_resource, slot_in_frame, hop_of(row), subcarriers_per_prb);
        scale(base.data(), cover(row), base.size(), base.data());
        const unsigned shift =
            d_resource.initial_cyclic_shift +
            hopping_shift(d_resource, slot_in_frame, d_resource.start_symbol + row);
        for (const unsigned prb : d_where.hops[hop_of(row)].prbs) {
            shift_cyclically(base.data(),
                             shift + d_resource.cycling_intervals[0] * number_in_interlace(prb),
                             base.size(), next);
            next += base.size();
        }
    }
}

cfloat sequence_waveform::format1_symbol(const bit_vector& bits)
{
    const auto level = [](bool bit) { return static_cast<float>(bit ? -M_SQRT1_2 : M_SQRT1_2); };
    return bits.empty() ? cfloat(level(false), level(false))
                        : cfloat(level(bits.front()), level(bits.back()));
}

void sequence_waveform::modulate(slot_index slot, const uci& message, bool, cfloat* values)
{
    const cfloat* plain = unmodulated(slot);
    if (d_resource.format == 1) {
        const cfloat symbol = format1_symbol(message.bits);
        for (unsigned row = 0; row < d_resource.symbols; ++row)
            scale(plain + row * width(), row % 2 == 0 ? 1 : symbol, width(),
                  values + row * width());
        return;
    }
    for (unsigned row = 0; row < d_resource.symbols; ++row)
        multiply(plain + row * width(), format0_shift(message), width(), values + row * width());
}

const cfloat* sequence_waveform::format0_shift(const uci& message) const
{
    const auto [shift, interval] = format0_codeword(d_resource, message);
    return &d_shifts[(shift +
                      (interval == d_resource.cycling_intervals[0] ? 0 : subcarriers_per_prb)) *
                     width()];
}

} // namespace gr::nru::pucch
