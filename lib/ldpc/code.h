#pragma once

#include "ldpc/base_graph.h"

namespace gr::nru::ldpc {

constexpr unsigned max_lifting_size = 384;

/// The first rows of either graph form a high-rate code. Each later row adds one parity column.
constexpr unsigned core_rows = 4;

/// The first columns are never sent.
constexpr unsigned punctured_columns = 2;

constexpr unsigned message_columns(base_graph graph) { return graph == base_graph::one ? 22 : 10; }
constexpr unsigned all_columns(base_graph graph) { return graph == base_graph::one ? 68 : 52; }

/// The smallest size of TS 38.212 table 5.3.2-1 that is not below `minimum`.
unsigned lifting_size_from(unsigned minimum);

/// Check i of a row takes in bit (i + shift) mod Z of the column.
struct edge {
    unsigned column;
    unsigned shift;
};

/// A base graph, lifted (TS 38.212 5.3.2).
struct code {
    code(base_graph graph, unsigned lifting_size);

    /// K.
    unsigned message_bits() const { return message_columns(graph) * lifting_size; }
    /// N + 2 Z: with the punctured columns.
    unsigned word_bits() const { return all_columns(graph) * lifting_size; }

    /// Writes the parity bits after the message, which opens `word`. One bit per element.
    void encode(std::uint8_t* word) const;

    base_graph graph;
    unsigned lifting_size;
    std::vector<std::vector<edge>> rows;
};

} // namespace gr::nru::ldpc
