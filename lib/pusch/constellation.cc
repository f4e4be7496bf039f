#include "pusch/constellation.h"

#include "coding/gold_sequence.h"

namespace gr::nru::pusch {

std::vector<cfloat> constellation(unsigned bits_per_symbol)
{
    // An axis takes every second bit. Each one mirrors the levels that the later ones give.
    const unsigned axis_bits = bits_per_symbol / 2;
    const auto level = [&](unsigned bits) {
        int value = 0;
        for (unsigned i = axis_bits; i-- > 0;)
            value = (bits >> 2 * i & 1 ? -1 : 1) * ((1 << (axis_bits - 1 - i)) - value);
        return value * innermost_level(bits_per_symbol);
    };
    std::vector<cfloat> points(1U << bits_per_symbol);
    for (unsigned bits = 0; bits < points.size(); ++bits)
        points[bits] = { level(bits), level(bits >> 1) };
    return points;
}

std::vector<label>
scrambling_labels(const config& config, unsigned rnti, unsigned bits_per_symbol, unsigned count)
{
    gold_sequence sequence((rnti << 15) + config.data_scrambling_id);
    std::vector<label> labels(count);
    for (label& bits : labels)
        bits = sequence.next(bits_per_symbol);
    return labels;
}

} // namespace gr::nru::pusch
