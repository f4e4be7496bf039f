#include "pusch/frequency_allocation.h"

#include "carrier/interlace.h"
#include "support/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::nru::pusch {
namespace {

using interlace_set = decltype(frequency_allocation::interlaces);

constexpr unsigned interlace_riv_bits = 6;

/// TS 38.214 table 6.1.2.2.3-1, with interlace 0 in the lowest place.
constexpr std::array<unsigned, 8> combinations{ 0b00001'00001, 0b00011'00011, 0b00010'00010,
                                                0b11110'11110, 0b00100'00100, 0b11100'11100,
                                                0b01000'01000, 0b10000'10000 };

struct run {
    unsigned first;
    unsigned count;
};

unsigned riv_count(unsigned size) { return size * (size + 1) / 2; }

unsigned encode_riv(unsigned size, run run)
{
    if (run.count - 1 <= size / 2)
        return size * (run.count - 1) + run.first;
    return size * (size - run.count + 1) + size - 1 - run.first;
}

run decode_riv(unsigned size, unsigned riv)
{
    const run direct{ riv % size, riv / size + 1 };
    if (direct.first + direct.count <= size)
        return direct;
    return { size - 1 - direct.first, size + 2 - direct.count };
}

bool uses_riv(const carrier& carrier, interlace_field field)
{
    return carrier.scs_khz == 15 && field == interlace_field::riv;
}

unsigned interlace_bits(const carrier& carrier, interlace_field field)
{
    return uses_riv(carrier, field) ? interlace_riv_bits : carrier.interlace_count();
}

/// Y.
unsigned rb_set_bits(const carrier& carrier)
{
    return std::ceil(std::log2(riv_count(rb_sets(carrier).size())));
}

/// Empty for a reserved value.
interlace_set decode_interlaces(const carrier& carrier, interlace_field field, unsigned value)
{
    const unsigned size = carrier.interlace_count();
    if (!uses_riv(carrier, field)) {
        interlace_set interlaces;
        for (unsigned interlace = 0; interlace < size; ++interlace)
            interlaces[interlace] = value >> (size - 1 - interlace) & 1;
        return interlaces;
    }
    if (value < riv_count(size)) {
        const run run = decode_riv(size, value);
        return ((1U << run.count) - 1) << run.first;
    }
    const unsigned row = value - riv_count(size);
    return row < combinations.size() ? combinations[row] : 0;
}

} // namespace

prb_list indicated_prbs(const carrier& carrier, const frequency_allocation& allocation)
{
    const rb_set_list sets = rb_sets(carrier);
    const unsigned first = sets.at(allocation.first_rb_set).first;
    const unsigned end = sets.at(allocation.first_rb_set + allocation.rb_set_count - 1).end();
    prb_list prbs;
    for (unsigned interlace = 0; interlace < carrier.interlace_count(); ++interlace)
        if (allocation.interlaces[interlace])
            for (const auto prb :
                 interlace_prbs(carrier, interlace, prb_range{ first, end - first }))
                prbs.push_back(prb);
    std::sort(prbs.begin(), prbs.end());
    return prbs;
}

unsigned transform_precoding_prbs(unsigned prbs)
{
    for (; prbs > 1; --prbs) {
        unsigned rest = prbs;
        for (const unsigned factor : { 2, 3, 5 })
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            break;
    }
    return prbs;
}

unsigned fdra_bits(const carrier& carrier, interlace_field field)
{
    return interlace_bits(carrier, field) + rb_set_bits(carrier);
}

unsigned
encode_fdra(const carrier& carrier, interlace_field field, const frequency_allocation& allocation)
{
    const run sets{ allocation.first_rb_set, allocation.rb_set_count };
    for (unsigned value = 0; value < 1U << interlace_bits(carrier, field); ++value)
        if (decode_interlaces(carrier, field, value) == allocation.interlaces)
            return value << rb_set_bits(carrier) | encode_riv(rb_sets(carrier).size(), sets);
    throw bad_key("interlaces",
                  "DCI cannot signal this set at 15 kHz; expected adjacent interlaces or a row of "
                  "TS 38.214 table 6.1.2.2.3-1. With interlace_field: bitmap, any set is allowed");
}

frequency_allocation decode_fdra(const carrier& carrier, interlace_field field, unsigned fdra)
{
    const unsigned width = fdra_bits(carrier, field);
    if (fdra >> width != 0)
        throw bad_key("fdra", fmt::format("{} does not fit in the field's {} bits", fdra, width));

    const unsigned high = fdra >> rb_set_bits(carrier);
    const interlace_set interlaces = decode_interlaces(carrier, field, high);
    if (interlaces.none())
        throw bad_key("fdra",
                      fmt::format("{} names no interlace; expected {} in its {} highest "
                                  "bits, not {} (TS 38.214 6.1.2.2.3)",
                                  fdra, uses_riv(carrier, field) ? "0..62" : "at least one 1",
                                  interlace_bits(carrier, field), high));

    const unsigned sets = rb_sets(carrier).size();
    const unsigned low = fdra - (high << rb_set_bits(carrier));
    if (low >= riv_count(sets))
        throw bad_key("fdra", fmt::format("{} names no RB set; expected 0..{} in its {} lowest "
                                          "bits, not {} (TS 38.214 6.1.2.2.3)",
                                          fdra, riv_count(sets) - 1, rb_set_bits(carrier), low));
    const run run = decode_riv(sets, low);
    return { interlaces, run.first, run.count };
}

} // namespace gr::nru::pusch
