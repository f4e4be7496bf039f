#include "sync/beacon.h"

#include "coding/gold_sequence.h"

#include <algorithm>

namespace gr::nru::sync {
namespace {

/// Beyond this, the polar code of a frame count only repeats itself.
constexpr std::size_t max_coded_bits = 512;

/// Levels for one pilot symbol, then for all data symbols.
std::vector<float> sequence_levels(const carrier& carrier, unsigned first, unsigned count)
{
    constexpr std::uint32_t seed = 0x4e5255 << 8 & 0x7ffffc00;
    gold_sequence sequence(seed + carrier.cell_id);
    sequence.skip(first);
    std::vector<float> levels;
    for (const auto bit : sequence.bits(count))
        levels.push_back(bit ? -M_SQRT1_2 : M_SQRT1_2);
    return levels;
}

burst make_blank(const carrier& carrier, const allocation& where)
{
    const unsigned width = where.hops[0].subcarriers();
    const std::vector<float> levels = sequence_levels(carrier, 0, 2 * width);
    burst blank{ where, {} };
    for (unsigned row = 0; row < where.hops[0].symbols; ++row)
        for (unsigned k = 0; k < width; ++k)
            blank.values.push_back(is_beacon_pilot(row) ? cfloat(levels[2 * k], levels[2 * k + 1])
                                                        : cfloat{});
    return blank;
}

} // namespace

beacon::beacon(const carrier& carrier, const beacon_config& config, const uplink& uplink)
    : d_slots_per_frame(carrier.slots_per_frame()), d_place(place_beacon(carrier, config, uplink)),
      d_blank(make_blank(carrier, where())),
      d_scrambling(
          sequence_levels(carrier,
                          2 * where().hops[0].subcarriers(),
                          2 * std::count(d_blank.values.begin(), d_blank.values.end(), cfloat{}))),
      d_encoder(count_bits, coded_bits()), d_count(count_bits), d_coded(coded_bits())
{
}

unsigned beacon::coded_bits() const { return std::min(d_scrambling.size(), max_coded_bits); }

known_pilots beacon::pilots() const
{
    return { occasions(), std::vector<burst>(d_slots_per_frame, d_blank) };
}

void beacon::modulate(slot_index slot, burst& out)
{
    unpack_bits(static_cast<std::uint32_t>(slot / d_slots_per_frame), d_count);
    d_encoder.encode(d_count, d_coded.data());
    const auto level = [&](unsigned i) {
        return d_coded[i % d_coded.size()] ? -d_scrambling[i] : d_scrambling[i];
    };
    out = d_blank;
    unsigned next = 0;
    for (cfloat& value : out.values)
        if (value == cfloat{}) {
            value = { level(next), level(next + 1) };
            next += 2;
        }
}

} // namespace gr::nru::sync
