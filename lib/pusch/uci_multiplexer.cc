#include "pusch/uci_multiplexer.h"

#include "coding/uci_coding.h"

#include <algorithm>

namespace gr::nru::pusch {
namespace {

/// TS 38.213 table 9.3-1, in eighths.
constexpr std::array<unsigned, 16> beta_eighths{ 8,  16,  20,  25,  32,  40,  50,  64,
                                                 80, 101, 127, 160, 248, 400, 640, 1008 };

/// L of TS 38.212 6.3.2.4.1.1, which counts one CRC even where there are two code blocks.
unsigned counted_crc_bits(unsigned payload_bits)
{
    if (payload_bits <= max_small_block_bits)
        return 0;
    return payload_bits < 20 ? 6 : 11;
}

/// The symbols that can carry UCI: those without DM-RS, after the first with it.
symbol_set uci_symbols(const time_layout& layout)
{
    symbol_set symbols;
    bool after_dmrs = false;
    for (unsigned symbol = layout.first_prepared; symbol < layout.end; ++symbol) {
        after_dmrs |= layout.dmrs_symbols[symbol];
        symbols[symbol] = after_dmrs && !layout.dmrs_symbols[symbol];
    }
    return symbols;
}

} // namespace

uci_multiplexer::uci_multiplexer(const config& config, const geometry& geometry)
    : d_config(config.uci), d_cg_uci_bits(config.cg_uci_bits()), d_geometry(geometry)
{
}

const uci_placement&
uci_multiplexer::place(const time_layout& layout, cbg_mask cbgti, unsigned harq_ack_bits)
{
    unsigned count = element_count(layout, cbgti, harq_ack_bits);
    if (harq_ack_bits > 0 && !fits(d_cg_uci_bits + harq_ack_bits, count)) {
        harq_ack_bits = 0;
        count = element_count(layout, cbgti, 0);
    }
    d_placement.cg_uci_bits = fits(d_cg_uci_bits + harq_ack_bits, count) ? d_cg_uci_bits : 0;
    d_placement.harq_ack_bits = harq_ack_bits;
    spread(layout, d_placement.payload_bits() == 1 ? element_count(layout, cbgti, 2) : count,
           count);
    return d_placement;
}

unsigned uci_multiplexer::element_count(const time_layout& layout,
                                        cbg_mask cbgti,
                                        unsigned harq_ack_bits) const
{
    const std::uint64_t subcarriers = d_geometry.subcarriers();
    const unsigned bits = d_cg_uci_bits + harq_ack_bits;
    const unsigned symbols = layout.end - layout.first_prepared - layout.dmrs_symbols.count();
    const std::uint64_t wanted = subcarriers * symbols * (bits + counted_crc_bits(bits)) *
                                 beta_eighths.at(beta_offset_index(harq_ack_bits));
    const ldpc::transport_format& format = d_geometry.format;
    const unsigned divisor = 8 * std::max(1U, format.blocks_in(cbgti)) * format.padded_block_bits();
    const unsigned limit =
        divide_up(d_config.scaling_percent * subcarriers * uci_symbols(layout).count(), 100);
    return std::min<std::uint64_t>((wanted + divisor - 1) / divisor, limit);
}

unsigned uci_multiplexer::beta_offset_index(unsigned harq_ack_bits) const
{
    if (harq_ack_bits == 0)
        return d_config.cg_uci_beta_offset;
    const unsigned bits = d_cg_uci_bits + harq_ack_bits;
    return d_config.beta_offsets[(bits > 2) + (bits > max_small_block_bits)];
}

bool uci_multiplexer::fits(unsigned payload_bits, unsigned elements) const
{
    if (payload_bits <= 2)
        return elements > 0;
    return payload_bits <= max_uci_bits &&
           uci_fits(payload_bits, elements * d_geometry.mcs.bits_per_symbol);
}

/// Takes `count` elements out of `reserved` ones. Both fill whole symbols first, and share the last
/// one evenly. Only one-bit HARQ-ACK takes fewer than are reserved: those for two bits.
void uci_multiplexer::spread(const time_layout& layout, unsigned reserved, unsigned count)
{
    const unsigned subcarriers = d_geometry.subcarriers();
    const symbol_set usable = uci_symbols(layout);
    d_placement.elements.clear();
    for (unsigned symbol = 0; count > 0; ++symbol) {
        if (!usable[symbol])
            continue;
        const unsigned reserved_here = std::min(reserved, subcarriers);
        const unsigned taken_here = std::min(count, reserved_here);
        const unsigned step = (subcarriers / reserved_here) * (reserved_here / taken_here);
        const unsigned first = d_geometry.prbs.size() * layout.data_elements_before(symbol);
        for (unsigned i = 0; i < taken_here; ++i)
            d_placement.elements.push_back(first + i * step);
        reserved -= reserved_here;
        count -= taken_here;
    }
}

bool harq_ack_fits(const carrier& carrier, const config& config, unsigned harq_ack_bits)
{
    const geometry geometry(carrier, config);
    uci_multiplexer multiplexer(config, geometry);
    return std::all_of(geometry.layouts.begin(), geometry.layouts.end(), [&](const auto& layout) {
        return multiplexer.place(layout, ~cbg_mask(), harq_ack_bits).payload_bits() ==
               config.cg_uci_bits() + harq_ack_bits;
    });
}

} // namespace gr::nru::pusch
