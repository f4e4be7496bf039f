#pragma once

#include "ldpc/code.h"
#include "ldpc/kernels.h"
#include "support/types.h"

namespace gr::nru::ldpc {

/// Layered belief propagation. The caller runs the iterations, and so decides when to stop.
class decoder
{
public:
    explicit decoder(code code);

    /// Starts on word_bits() values of at most max_soft_bit. Rows whose own parity column was
    /// not received can tell nothing, and are left out.
    void load(const soft_bit* word);

    void iterate();

    /// Whether the present decisions are a word of the core code.
    bool converged();

    /// The sum of the message bits' reliabilities. It grows for as long as decoding makes headway.
    unsigned confidence();

    /// Writes the message_bits() present decisions. False if nothing is known of one of them:
    /// taken as zeros, erased bits would pass every parity check and CRC.
    bool decide(std::uint8_t* message);

private:
    /// A column lies in the order of the row that wrote it last, and twice in a row, so that the
    /// next row finds its own order at an offset.
    soft_bit* storage(unsigned column) { return &d_beliefs[column * d_column_stride]; }
    const soft_bit* beliefs(edge edge);
    row_view view(unsigned row);

    code d_code;
    unsigned d_column_stride;
    aligned_vector<soft_bit> d_beliefs;
    /// Per column, the shift of the row that wrote it last.
    std::vector<unsigned> d_shifts;
    std::vector<unsigned> d_active_rows;
    aligned_vector<soft_bit> d_messages;
    aligned_vector<soft_bit> d_scratch;
};

} // namespace gr::nru::ldpc
