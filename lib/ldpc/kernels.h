#pragma once

#include "ldpc/soft_bit.h"

#include <cstddef>

namespace gr::nru::ldpc {

/// The kernels that take a row run past its checks to the end of a vector, of at most this size.
constexpr unsigned max_lanes = 32;
constexpr unsigned max_row_weight = 19;

/// One row of the lifted graph, as the kernels see it.
struct row_view {
    unsigned checks;
    unsigned weight;
    /// Per edge, the beliefs in the bits that checks 0, 1, ... take in.
    const soft_bit* inputs[max_row_weight];
    /// Per edge, where the new beliefs go: in the order of the checks, twice in a row.
    soft_bit* outputs[max_row_weight];
};

/// The room that a row's messages take, and update_row's scratch for `weight` + 3.
constexpr unsigned row_storage(unsigned checks, unsigned weight)
{
    return (checks + max_lanes - 1) / max_lanes * max_lanes * weight;
}

/// One step of layered belief propagation, with the approximate min* rule (Jones et al., 2003):
/// the least reliable bit of a check hears the combination of the others, and those hear the
/// combination of all. `messages` holds what the row said last time.
void update_row(const row_view& row, soft_bit* messages, soft_bit* scratch);

/// Whether the signs of the inputs fulfil every check.
bool row_is_satisfied(const row_view& row);

/// Writes 1 for each negative value and 0 for the others. False if any value is zero.
bool decide_bits(const soft_bit* values, std::size_t count, std::uint8_t* bits);

/// sums[i] += values[i], limited to max_soft_bit.
void add_soft_bits(const soft_bit* values, std::size_t count, soft_bit* sums);

/// The sum of min(|values[i]|, limit).
unsigned sum_of_magnitudes(const soft_bit* values, std::size_t count, soft_bit limit);

} // namespace gr::nru::ldpc
