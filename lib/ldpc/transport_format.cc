#include "ldpc/transport_format.h"

#include "support/types.h"

#include <algorithm>
#include <stdexcept>

namespace gr::nru::ldpc {
namespace {

/// TS 38.214 table 5.1.3.2-1.
constexpr std::uint16_t small_sizes[] = {
    24,   32,   40,   48,   56,   64,   72,   80,   88,   96,   104,  112,  120,  128,  136,  144,
    152,  160,  168,  176,  184,  192,  208,  224,  240,  256,  272,  288,  304,  320,  336,  352,
    368,  384,  408,  432,  456,  480,  504,  528,  552,  576,  608,  640,  672,  704,  736,  768,
    808,  848,  888,  928,  984,  1032, 1064, 1128, 1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416,
    1480, 1544, 1608, 1672, 1736, 1800, 1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536,
    2600, 2664, 2728, 2792, 2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824
};
constexpr unsigned largest_small_size = 3824;

base_graph select_graph(unsigned tbs, double code_rate)
{
    const bool small_or_slow =
        tbs <= 292 || (tbs <= largest_small_size && code_rate <= 0.67) || code_rate <= 0.25;
    return small_or_slow ? base_graph::two : base_graph::one;
}

/// K_b.
unsigned filled_columns(base_graph graph, unsigned bits)
{
    if (graph == base_graph::one || bits > 640)
        return message_columns(graph);
    if (bits > 560)
        return 9;
    return bits > 192 ? 8 : 6;
}

} // namespace

unsigned
transport_block_size(unsigned resource_elements, unsigned bits_per_symbol, double code_rate)
{
    // Code rates are multiples of 1/2048, so all of this is exact.
    const double information = code_rate * resource_elements * bits_per_symbol;
    if (information <= largest_small_size) {
        const unsigned step = 1U << std::max(3, std::ilogb(std::max(information, 1.0)) - 6);
        const unsigned quantised = static_cast<unsigned>(information) / step * step;
        return *std::lower_bound(std::begin(small_sizes), std::end(small_sizes), quantised);
    }
    const unsigned step = 1U << (std::ilogb(information - 24) - 5);
    const unsigned quantised = std::max(3840L, step * std::lround((information - 24) / step));
    unsigned blocks = 1;
    if (code_rate <= 0.25)
        blocks = divide_up(quantised + 24, 3816);
    else if (quantised > 8424)
        blocks = divide_up(quantised + 24, 8424);
    return 8 * blocks * divide_up(quantised + 24, 8 * blocks) - 24;
}

transport_format::transport_format(unsigned tbs,
                                   double code_rate,
                                   unsigned max_cbgs,
                                   std::optional<unsigned> limited_buffer_tbs)
    : tbs(tbs), tb_crc_bits(tbs > largest_small_size ? 24 : 16), graph(select_graph(tbs, code_rate))
{
    const unsigned bits = tbs + tb_crc_bits;
    const unsigned largest_block = message_columns(graph) * max_lifting_size;
    block_crc_bits = bits > largest_block ? 24 : 0;
    code_blocks = divide_up(bits, largest_block - block_crc_bits);
    if (bits % (8 * code_blocks) != 0)
        throw std::invalid_argument("not a transport block size");
    block_bits = bits / code_blocks + block_crc_bits;
    lifting_size = lifting_size_from(divide_up(block_bits, filled_columns(graph, bits)));
    buffer_bits = (all_columns(graph) - punctured_columns) * lifting_size;
    if (limited_buffer_tbs)
        buffer_bits = std::min(buffer_bits, 3 * *limited_buffer_tbs / (2 * code_blocks));
    cbgs = std::clamp(max_cbgs, 1U, code_blocks);
}

unsigned transport_format::cbg_of(unsigned block) const
{
    const unsigned size = code_blocks / cbgs;
    const unsigned larger_groups = code_blocks % cbgs;
    return block < larger_groups * (size + 1) ? block / (size + 1) : (block - larger_groups) / size;
}

unsigned transport_format::blocks_in(cbg_mask groups) const
{
    unsigned count = 0;
    for (unsigned block = 0; block < code_blocks; ++block)
        count += groups[cbg_of(block)];
    return count;
}

} // namespace gr::nru::ldpc
