#include "pucch/coded_waveform.h"

#include "coding/gold_sequence.h"

#include <algorithm>
#include <utility>

namespace gr::nru::pucch {

coded_waveform::coded_waveform(const carrier& carrier,
                               const pucch::resource& resource,
                               unsigned rnti,
                               const allocation& where)
    : waveform(carrier, resource, where), d_pilot_rows(dmrs_symbols(resource)),
      d_pilots(pilot_offset(carrier.slots_per_frame())),
      d_coded(prb_count() * coded_bits_per_prb(resource)), d_levels(d_coded.size())
{
    for (unsigned row = 0; row < resource.symbols; ++row)
        if (resource.format == 2 || std::count(d_pilot_rows.begin(), d_pilot_rows.end(), row) == 0)
            d_data_rows.push_back(row);
    if (resource.format != 2 && size() <= max_kept_values)
        d_kept.resize(d_is_kept.size() * size());
    // TS 38.211 6.3.2.5.1 and 6.3.2.6.1.
    for (const auto bit :
         gold_sequence((rnti << 15) + resource.data_scrambling_id).bits(d_coded.size()))
        d_scrambling.push_back(bit ? -M_SQRT1_2 : M_SQRT1_2);
}

void coded_waveform::modulate(slot_index slot, const uci& message, bool has_sr, cfloat* values)
{
    d_payload = message.bits;
    if (has_sr)
        d_payload.push_back(message.sr);
    const auto add_pilots = [&] {
        for (unsigned i = 0; i < d_pilot_rows.size(); ++i)
            std::copy_n(pilots(slot) + i * width(), width(), values + d_pilot_rows[i] * width());
    };
    if (d_kept.empty() || d_payload.size() > max_kept_bits) {
        add_pilots();
        add_data(values);
        return;
    }
    unsigned key = 1; // a leading 1 tells the sizes apart
    for (const auto bit : d_payload)
        key = 2 * key + bit;
    if (!std::exchange(d_is_kept[key], true))
        add_data(&d_kept[key * size()]);
    std::copy_n(&d_kept[key * size()], size(), values);
    add_pilots();
}

void coded_waveform::add_data(cfloat* values)
{
    d_encoders.get(d_payload.size(), coded_bits()).encode(d_payload, d_coded.data());
    std::transform(d_scrambling.begin(), d_scrambling.end(), d_coded.begin(), d_levels.begin(),
                   [](float level, int bit) { return level * (1 - 2 * bit); });
    spread(d_levels.data(), values);
}

void coded_waveform::demodulate(const cfloat* rows, float* soft_bits)
{
    despread(rows, soft_bits);
    std::transform(d_scrambling.begin(), d_scrambling.end(), soft_bits, soft_bits,
                   std::multiplies<>());
}

} // namespace gr::nru::pucch
