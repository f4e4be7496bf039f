#include "ldpc/decoder.h"

#include <algorithm>
#include <limits>

namespace gr::nru::ldpc {

decoder::decoder(code code)
    : d_code(std::move(code)), d_column_stride(row_storage(d_code.lifting_size, 2) + max_lanes),
      d_beliefs(all_columns(d_code.graph) * d_column_stride), d_shifts(all_columns(d_code.graph)),
      d_messages(row_storage(d_code.lifting_size, entries_of(d_code.graph).size())),
      d_scratch(row_storage(d_code.lifting_size, max_row_weight + 3))
{
    d_active_rows.reserve(d_code.rows.size());
}

void decoder::load(const soft_bit* word)
{
    const unsigned size = d_code.lifting_size;
    const unsigned first_parity = message_columns(d_code.graph);
    unsigned edges = 0;
    d_active_rows.clear();
    for (unsigned column = 0; column < d_shifts.size(); ++column) {
        const soft_bit* values = word + column * size;
        if (column >= first_parity + core_rows && sum_of_magnitudes(values, size, 1) == 0)
            continue;
        std::copy_n(values, size, std::copy_n(values, size, storage(column)));
        d_shifts[column] = 0;
        if (column >= first_parity) {
            d_active_rows.push_back(column - first_parity);
            edges += d_code.rows[column - first_parity].size();
        }
    }
    std::fill_n(d_messages.begin(), row_storage(size, edges), 0);
}

void decoder::iterate()
{
    soft_bit* messages = d_messages.data();
    for (const unsigned row : d_active_rows) {
        update_row(view(row), messages, d_scratch.data());
        messages += row_storage(d_code.lifting_size, d_code.rows[row].size());
        for (const edge& edge : d_code.rows[row])
            d_shifts[edge.column] = edge.shift;
    }
}

bool decoder::converged()
{
    for (unsigned row = 0; row < core_rows; ++row)
        if (!row_is_satisfied(view(row)))
            return false;
    return true;
}

unsigned decoder::confidence()
{
    unsigned sum = 0;
    for (unsigned column = 0; column < message_columns(d_code.graph); ++column)
        sum += sum_of_magnitudes(storage(column), d_code.lifting_size,
                                 std::numeric_limits<soft_bit>::max());
    return sum;
}

bool decoder::decide(std::uint8_t* message)
{
    const unsigned size = d_code.lifting_size;
    bool decided = true;
    for (unsigned column = 0; column < message_columns(d_code.graph); ++column)
        decided &= decide_bits(beliefs({ column, 0 }), size, message + column * size);
    return decided;
}

const soft_bit* decoder::beliefs(edge edge)
{
    const unsigned stored = d_shifts[edge.column];
    const unsigned wrap = edge.shift < stored ? d_code.lifting_size : 0;
    return storage(edge.column) + (edge.shift + wrap - stored);
}

row_view decoder::view(unsigned row)
{
    const auto& edges = d_code.rows[row];
    row_view result;
    result.checks = d_code.lifting_size;
    result.weight = edges.size();
    for (unsigned i = 0; i < result.weight; ++i) {
        result.inputs[i] = beliefs(edges[i]);
        result.outputs[i] = storage(edges[i].column);
    }
    return result;
}

} // namespace gr::nru::ldpc
