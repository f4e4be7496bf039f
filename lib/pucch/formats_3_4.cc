#include "pucch/formats_3_4.h"

#include "pucch/sequences.h"
#include "support/vector_math.h"

#include <algorithm>

namespace gr::nru::pucch {

dft_spread_waveform::dft_spread_waveform(const carrier& carrier,
                                         const pucch::resource& resource,
                                         unsigned rnti,
                                         const allocation& where)
    : coded_waveform(carrier, resource, rnti, where), d_forward(width(), fft::direction::forward),
      d_inverse(width(), fft::direction::inverse), d_block(width())
{
    for (unsigned slot = 0; slot < carrier.slots_per_frame(); ++slot) {
        cfloat* out = pilots_to_fill(slot);
        for (const unsigned row : pilot_rows()) {
            const unsigned shift = dmrs_cyclic_shift(resource) +
                                   hopping_shift(resource, slot, resource.start_symbol + row);
            shift_cyclically(base_sequence(resource, slot, hop_of(row), width()).data(), shift,
                             width(), out);
            out += width();
        }
    }
}

/// TS 38.211 tables 6.3.2.6.3-1 and -2.
cfloat dft_spread_waveform::cover(unsigned block) const
{
    constexpr cfloat quarter_turns_back[] = { { 1, 0 }, { 0, -1 }, { -1, 0 }, { 0, 1 } };
    return quarter_turns_back[d_resource.occ_index * block * (4 / d_resource.occ_length) % 4];
}

/// The point of a 0, times sqrt(2) (TS 38.211 5.1.1).
cfloat dft_spread_waveform::pi2_point(unsigned row_number, unsigned i) const
{
    return { (row_number * block_length() + i) % 2 == 0 ? 1.0F : -1.0F, 1 };
}

void dft_spread_waveform::spread(const float* levels, cfloat* values)
{
    const unsigned length = block_length();
    const float norm = 1 / std::sqrt(static_cast<float>(width()));
    for (unsigned number = 0; number < data_rows().size(); ++number) {
        const cfloat* symbols = d_block.data();
        if (d_resource.pi2_bpsk)
            for (unsigned i = 0; i < length; ++i)
                d_block[i] = levels[number * length + i] * pi2_point(number, i);
        else
            symbols = reinterpret_cast<const cfloat*>(levels) + number * length;
        for (unsigned block = 0; block < d_resource.occ_length; ++block)
            scale(symbols, norm * cover(block), length, d_forward.input() + block * length);
        d_forward.execute(d_forward.input(), values + data_rows()[number] * width());
    }
}

void dft_spread_waveform::despread(const cfloat* rows, float* levels)
{
    const unsigned length = block_length();
    for (unsigned number = 0; number < data_rows().size(); ++number) {
        d_inverse.execute(rows + number * width(), d_block.data());
        for (unsigned block = 1; block < d_resource.occ_length; ++block)
            add_scaled(&d_block[block * length], std::conj(cover(block)), length, d_block.data());
        if (d_resource.pi2_bpsk)
            for (unsigned i = 0; i < length; ++i)
                levels[number * length + i] = (d_block[i] * std::conj(pi2_point(number, i))).real();
        else
            std::copy_n(d_block.begin(), length,
                        reinterpret_cast<cfloat*>(levels) + number * length);
    }
}

} // namespace gr::nru::pucch
