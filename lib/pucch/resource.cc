#include "pucch/resource.h"

#include "carrier/interlace.h"
#include "coding/uci_coding.h"

#include <algorithm>
#include <numeric>

namespace gr::nru::pucch {
namespace {

/// TS 38.211 table 6.4.1.3.3.2-1.
symbol_list dft_format_dmrs(const resource& resource)
{
    static const symbol_list usual[] = { { 0, 3 }, { 1, 4 }, { 1, 4 }, { 1, 5 }, { 1, 6 },
                                         { 2, 7 }, { 2, 7 }, { 2, 8 }, { 2, 9 }, { 3, 10 } };
    static const symbol_list additional[] = {
        { 1, 3, 6, 8 }, { 1, 3, 6, 9 }, { 1, 4, 7, 10 }, { 1, 4, 7, 11 }, { 1, 5, 8, 12 }
    };
    if (resource.symbols == 4)
        return resource.hops() ? symbol_list{ 0, 2 } : symbol_list{ 1 };
    if (resource.additional_dmrs && resource.symbols >= 10)
        return additional[resource.symbols - 10];
    return usual[resource.symbols - 5];
}

bool meets_code_rate(const resource& resource, unsigned prbs, uci_size size)
{
    // TS 38.213 9.2 counts one CRC here, even where the payload is split in two.
    const unsigned bits = size.total() + uci_crc_bits(std::min(size.total(), 359U), 0);
    return resource.max_code_rate &&
           bits <= prbs * coded_bits_per_prb(resource) * *resource.max_code_rate + 1e-9;
}

prb_list contiguous_prbs(unsigned first, unsigned count)
{
    prb_list prbs(count);
    std::iota(prbs.begin(), prbs.end(), first);
    return prbs;
}

unsigned contiguous_width(const resource& resource, uci_size size)
{
    for (unsigned width = 1; width < resource.prbs; ++width)
        if (meets_code_rate(resource, width, size) && (resource.format == 2 || is_dft_width(width)))
            return width;
    return resource.prbs;
}

/// TS 38.213 9.2.1 and 9.2.3.
prb_list
interlaced_prbs(const carrier& carrier, const resource& resource, unsigned rb_set, uci_size size)
{
    prb_list prbs = interlace_prbs(carrier, resource.interlaces[0], rb_set);
    const bool takes_both =
        resource.interlaces.size() == 2 && !meets_code_rate(resource, prbs.size(), size);
    if (takes_both) {
        for (const auto prb : interlace_prbs(carrier, resource.interlaces[1], rb_set))
            prbs.push_back(prb);
        std::sort(prbs.begin(), prbs.end());
    }
    if (resource.format == 3)
        prbs.resize(takes_both ? 20 : 10);
    return prbs;
}

} // namespace

symbol_list dmrs_symbols(const resource& resource)
{
    if (resource.format >= 3)
        return dft_format_dmrs(resource);
    symbol_list symbols;
    if (resource.format != 0)
        for (unsigned symbol = 0; symbol < resource.symbols; symbol += resource.format == 1 ? 2 : 1)
            symbols.push_back(symbol);
    return symbols;
}

unsigned dmrs_cyclic_shift(const resource& resource)
{
    constexpr unsigned shifts[] = { 0, 6, 3, 9 };
    return shifts[resource.occ_index];
}

bool is_dft_width(unsigned prbs)
{
    for (const unsigned factor : { 2, 3, 5 })
        while (prbs % factor == 0)
            prbs /= factor;
    return prbs == 1;
}

unsigned coded_bits_per_prb(const resource& resource)
{
    if (resource.format == 2)
        return 16 * resource.symbols / resource.occ_length;
    const unsigned data_symbols = resource.symbols - dmrs_symbols(resource).size();
    return (resource.pi2_bpsk ? 12 : 24) * data_symbols / resource.occ_length;
}

allocation
allocate(const carrier& carrier, const resource& resource, unsigned rb_set, uci_size size)
{
    prb_list first = resource.is_interlaced()
                         ? interlaced_prbs(carrier, resource, rb_set, size)
                         : contiguous_prbs(resource.starting_prb, contiguous_width(resource, size));
    if (!resource.hops())
        return { { { resource.start_symbol, resource.symbols, first } } };

    prb_list second = resource.second_hop_prb
                          ? contiguous_prbs(*resource.second_hop_prb, first.size())
                          : interlace_prbs(carrier, *resource.second_hop_interlace, rb_set);
    // As in Rel-15, both hops have one width.
    first.resize(std::min(first.size(), second.size()));
    second.resize(first.size());
    const unsigned half = resource.symbols / 2;
    return { { { resource.start_symbol, half, first },
               { resource.start_symbol + half, resource.symbols - half, second } } };
}

codeword format0_codeword(const resource& resource, const uci& message)
{
    const auto& bits = message.bits;
    const auto& intervals = resource.cycling_intervals;
    if (intervals.size() == 2)
        return { 6U * bits[0], intervals[bits[1]] };
    if (bits.empty())
        return { 0, intervals[0] };
    if (bits.size() == 1)
        return { 6U * bits[0] + 3 * message.sr, intervals[0] };
    return { 6U * bits[0] + 3 * (bits[0] ^ bits[1]) + message.sr, intervals[0] };
}

std::vector<uci> short_messages(const resource& resource, uci_size size)
{
    if (size.bits == 0)
        return { { {}, true } };
    std::vector<uci> messages;
    for (unsigned value = 0; value < 1U << (resource.format == 0 ? size.total() : size.bits);
         ++value) {
        messages.push_back({ bit_vector(size.bits), value >> size.bits != 0 });
        unpack_bits(value, messages.back().bits);
    }
    return messages;
}

} // namespace gr::nru::pucch
