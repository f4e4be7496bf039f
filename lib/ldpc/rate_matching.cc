#include "ldpc/rate_matching.h"

namespace gr::nru::ldpc {

unsigned rv_start(const transport_format& format, unsigned rv)
{
    constexpr std::array<unsigned, 4> first_graph{ 0, 17, 33, 56 };
    constexpr std::array<unsigned, 4> second_graph{ 0, 13, 25, 43 };
    const unsigned column = (format.graph == base_graph::one ? first_graph : second_graph).at(rv);
    const unsigned full = (all_columns(format.graph) - punctured_columns) * format.lifting_size;
    return column * format.buffer_bits / full * format.lifting_size;
}

} // namespace gr::nru::ldpc
