#include "ldpc/transport_decoder.h"

namespace gr::nru::ldpc {
namespace {

constexpr unsigned max_iterations = 50;

/// A block is given up when its confidence has not grown since the last review.
constexpr unsigned iterations_per_review = 5;

} // namespace

soft_buffer::soft_buffer(const transport_format& format)
    : d_format(format), d_word_bits(all_columns(format.graph) * format.lifting_size),
      d_words(format.code_blocks * d_word_bits), d_states(format.code_blocks, block_state::empty),
      d_bits(format.tbs + format.tb_crc_bits)
{
}

void soft_buffer::clear() { std::fill(d_states.begin(), d_states.end(), block_state::empty); }

void soft_buffer::flush(cbg_mask groups)
{
    for (unsigned block = 0; block < d_format.code_blocks; ++block)
        if (groups[d_format.cbg_of(block)] && d_states[block] != block_state::decoded)
            d_states[block] = block_state::empty;
}

void soft_buffer::combine(const transmission& sent, soft_symbols received)
{
    for_each_share(d_format, sent, [&](const block_share& share) {
        block_state& state = d_states[share.block];
        if (state == block_state::decoded)
            return;
        soft_bit* const sums = word(share.block);
        if (state == block_state::empty) {
            std::fill_n(sums, d_word_bits, 0);
            std::fill(sums + d_format.block_bits, sums + d_format.padded_block_bits(),
                      max_soft_bit);
        }
        state = block_state::changed;
        for_each_run(d_format, sent, share,
                     [&](unsigned bit, unsigned symbol, unsigned place, unsigned count) {
                         add_soft_bits(received.plane(bit) + symbol, count, sums + place);
                     });
    });
}

cbg_mask soft_buffer::decoded_cbgs() const
{
    cbg_mask groups = d_format.all_cbgs();
    for (unsigned block = 0; block < d_format.code_blocks; ++block)
        if (d_states[block] != block_state::decoded)
            groups.reset(d_format.cbg_of(block));
    return groups;
}

void soft_buffer::copy_transport_block(bit_vector& bits) const
{
    bits.assign(d_bits.begin(), d_bits.begin() + d_format.tbs);
}

transport_decoder::transport_decoder(const transport_format& format)
    : d_format(format), d_decoder(code(format.graph, format.lifting_size)),
      d_tb_crc(format.tb_crc_bits == crc16.length ? crc16 : crc24a),
      d_block_crc(format.code_blocks == 1 ? d_tb_crc : block_crc(crc24b)),
      d_message(format.padded_block_bits())
{
}

void transport_decoder::decode(soft_buffer& buffer)
{
    using state = soft_buffer::block_state;
    const unsigned payload = d_format.block_bits - d_format.block_crc_bits;
    for (unsigned block = 0; block < d_format.code_blocks; ++block) {
        if (buffer.d_states[block] != state::changed)
            continue;
        const bool decoded = decode_block(buffer.word(block));
        buffer.d_states[block] = decoded ? state::decoded : state::failed;
        if (decoded)
            std::copy_n(d_message.begin(), payload, &buffer.d_bits[block * payload]);
    }
    if (d_format.code_blocks > 1 && buffer.is_decoded() &&
        !d_tb_crc.holds(buffer.d_bits.data(), buffer.d_bits.size()))
        buffer.clear();
}

bool transport_decoder::is_hopeless(const soft_bit* word) const
{
    // A soft bit of x nats carries less than min(1, |x| / 4) bits of information.
    constexpr soft_bit whole_bit = 4 * soft_bit_per_nat;
    const unsigned word_bits = all_columns(d_format.graph) * d_format.lifting_size;
    const unsigned fillers = d_format.padded_block_bits() - d_format.block_bits;
    const unsigned information =
        sum_of_magnitudes(word, word_bits, whole_bit) / whole_bit - fillers;
    // The margin is for soft bits that understate their reliability.
    return information < 0.8 * d_format.block_bits;
}

bool transport_decoder::decode_block(const soft_bit* word)
{
    if (is_hopeless(word))
        return false;
    d_decoder.load(word);
    unsigned earlier_confidence = 0;
    for (unsigned iteration = 1; iteration <= max_iterations; ++iteration) {
        d_decoder.iterate();
        if (d_decoder.converged() && d_decoder.decide(d_message.data()) &&
            d_block_crc.holds(d_message.data(), d_format.block_bits))
            return true;
        if (iteration % iterations_per_review == 0) {
            const unsigned confidence = d_decoder.confidence();
            if (confidence <= earlier_confidence)
                return false;
            earlier_confidence = confidence;
        }
    }
    return false;
}

} // namespace gr::nru::ldpc
