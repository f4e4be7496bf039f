#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace gr::nru::ldpc {

enum class base_graph { one = 1, two = 2 };

struct base_graph_entry {
    std::uint8_t row;
    std::uint8_t column;
    /// By the set index of the lifting size.
    std::array<std::uint16_t, 8> shifts;
};

/// The non-zero entries, row by row, lowest column first.
const std::vector<base_graph_entry>& entries_of(base_graph graph);

} // namespace gr::nru::ldpc
