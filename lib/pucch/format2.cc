#include "pucch/format2.h"

#include "coding/gold_sequence.h"

#include <algorithm>

namespace gr::nru::pucch {

format2_waveform::format2_waveform(const carrier& carrier,
                                   const pucch::resource& resource,
                                   unsigned rnti,
                                   const allocation& where)
    : coded_waveform(carrier, resource, rnti, where)
{
    std::uint16_t position = 0;
    for (unsigned row = 0; row < resource.symbols; ++row) {
        for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot)
            fill_pilots(slot, row);
        for (const unsigned prb : where.hops[hop_of(row)].prbs)
            for (unsigned k = 0; k < subcarriers_per_prb; ++k, ++position)
                if (const std::uint16_t count = d_chips.size(); k % 3 != 1)
                    d_chips.push_back({ position,
                                        static_cast<std::uint16_t>(count / resource.occ_length),
                                        cover(prb, count) });
    }
}

/// The Walsh codes of TS 38.211 6.3.2.5.2A, whose index moves on from PRB to PRB.
float format2_waveform::cover(unsigned prb, unsigned chip) const
{
    const unsigned code = (d_resource.occ_index + number_in_interlace(prb)) % d_resource.occ_length;
    return __builtin_parity(code & chip) ? -1 : 1;
}

void format2_waveform::fill_pilots(unsigned slot_in_frame, unsigned row)
{
    const std::uint64_t id = d_resource.dmrs_scrambling_id;
    const std::uint64_t symbol = symbols_per_slot * slot_in_frame + d_resource.start_symbol + row;
    gold_sequence sequence((((symbol + 1) * (2 * id + 1) << 17) + 2 * id) % (1U << 31));

    // The sequence starts at common resource block 0.
    const unsigned bits_per_prb = 8 / d_resource.occ_length;
    unsigned next_crb = 0;
    cfloat* out = pilots_to_fill(slot_in_frame) + row * width();
    for (const unsigned prb : d_where.hops[hop_of(row)].prbs) {
        sequence.skip(bits_per_prb * (d_carrier.start_crb + prb - next_crb));
        next_crb = d_carrier.start_crb + prb + 1;
        const unsigned bits = sequence.next(bits_per_prb);
        for (unsigned m = 0; m < 4; ++m, out += 3) {
            const unsigned pair = bits >> 2 * (m / d_resource.occ_length);
            out[1] = cfloat(pair & 1 ? -M_SQRT1_2 : M_SQRT1_2, pair & 2 ? -M_SQRT1_2 : M_SQRT1_2) *
                     cover(prb, m);
        }
    }
}

void format2_waveform::spread(const float* levels, cfloat* values)
{
    const auto* symbols = reinterpret_cast<const cfloat*>(levels);
    for (const chip& chip : d_chips)
        values[chip.position] = chip.cover * symbols[chip.symbol];
}

void format2_waveform::despread(const cfloat* rows, float* levels)
{
    std::fill_n(levels, coded_bits(), 0);
    auto* symbols = reinterpret_cast<cfloat*>(levels);
    for (const chip& chip : d_chips)
        symbols[chip.symbol] += chip.cover * rows[chip.position];
}

} // namespace gr::nru::pucch
