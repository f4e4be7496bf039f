#include "ldpc/code.h"

#include "ldpc/add_bits.h"

#include <algorithm>
#include <stdexcept>

namespace gr::nru::ldpc {
namespace {

/// Table 5.3.2-1 lists 2^j times an odd number up to 15, and each odd number is one set.
unsigned odd_part(unsigned size)
{
    while (size % 2 == 0)
        size /= 2;
    return size;
}

/// Adds to each of a row's checks the bit that it takes in over one edge.
void add_edge(const std::uint8_t* word, edge edge, unsigned size, std::uint8_t* checks)
{
    const std::uint8_t* column = word + edge.column * size;
    add_bits(column + edge.shift, size - edge.shift, checks);
    add_bits(column, edge.shift, checks + size - edge.shift);
}

} // namespace

unsigned lifting_size_from(unsigned minimum)
{
    for (unsigned size = std::max(minimum, 2U); size <= max_lifting_size; ++size)
        if (odd_part(size) <= 15)
            return size;
    throw std::invalid_argument("no LDPC lifting size is that large");
}

code::code(base_graph graph, unsigned lifting_size)
    : graph(graph), lifting_size(lifting_size), rows(all_columns(graph) - message_columns(graph))
{
    if (lifting_size_from(lifting_size) != lifting_size)
        throw std::invalid_argument("not an LDPC lifting size");
    const unsigned set = odd_part(lifting_size) / 2;
    for (const auto& entry : entries_of(graph))
        rows[entry.row].push_back({ entry.column, entry.shifts[set] % lifting_size });
}

void code::encode(std::uint8_t* word) const
{
    // In the sum of the core rows the parity cancels, but for one of the first parity column's
    // three edges: two of them have the same shift.
    const unsigned first_parity = message_columns(graph);
    std::array<std::uint8_t, max_lifting_size> sum{};
    unsigned lone_shift = 0;
    for (unsigned row = 0; row < core_rows; ++row)
        for (const edge& edge : rows[row]) {
            if (edge.column < first_parity)
                add_edge(word, edge, lifting_size, sum.data());
            if (edge.column == first_parity)
                lone_shift ^= edge.shift;
        }
    std::fill(word + message_bits(), word + word_bits(), 0);
    const std::uint8_t* const sum_end = sum.data() + lifting_size;
    std::rotate_copy(sum.cbegin(), sum_end - lone_shift, sum_end, word + message_bits());

    // Every other row ends in one new column, unshifted. The last core row brings none.
    for (unsigned row = 0; row < rows.size(); ++row) {
        if (row == core_rows - 1)
            continue;
        std::uint8_t* parity = word + rows[row].back().column * lifting_size;
        for (std::size_t i = 0; i + 1 < rows[row].size(); ++i)
            add_edge(word, rows[row][i], lifting_size, parity);
    }
}

} // namespace gr::nru::ldpc
