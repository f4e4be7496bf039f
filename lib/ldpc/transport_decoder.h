#pragma once

#include "ldpc/block_crc.h"
#include "ldpc/decoder.h"
#include "ldpc/rate_matching.h"

namespace gr::nru::ldpc {

/// Soft bits by their position in the symbol: bit b of symbol s is at b * stride + s.
struct soft_symbols {
    soft_bit* bits;
    unsigned stride;

    soft_bit* plane(unsigned bit) const { return bits + bit * stride; }
};

/// All that one HARQ process knows of its transport block.
class soft_buffer
{
public:
    explicit soft_buffer(const transport_format& format);

    /// Forgets everything, for a new transport block.
    void clear();

    /// Forgets the soft bits of some groups. Code blocks that were decoded stay so.
    void flush(cbg_mask groups);

    /// Adds a transmission. Its soft bits may not exceed max_soft_bit.
    void combine(const transmission& sent, soft_symbols received);

    /// The groups whose code blocks are all decoded. All groups only with a good TB CRC.
    cbg_mask decoded_cbgs() const;

    bool is_decoded() const { return decoded_cbgs() == d_format.all_cbgs(); }

    /// Valid once is_decoded().
    void copy_transport_block(bit_vector& bits) const;

private:
    friend class transport_decoder;

    /// `changed` has soft bits that the decoder has not tried yet.
    enum class block_state : std::uint8_t { empty, changed, failed, decoded };

    soft_bit* word(unsigned block) { return &d_words[block * d_word_bits]; }

    transport_format d_format;
    unsigned d_word_bits;
    aligned_vector<soft_bit> d_words;
    std::vector<block_state> d_states;
    /// The transport block and its CRC.
    bit_vector d_bits;
};

/// The inverse of transport_encoder. One serves all HARQ processes.
class transport_decoder
{
public:
    explicit transport_decoder(const transport_format& format);

    /// Decodes the code blocks that have new soft bits. Each stops as soon as its parity checks
    /// and its CRC hold, or it stalls. If the TB CRC fails although every block passed, the buffer
    /// is cleared.
    void decode(soft_buffer& buffer);

private:
    bool is_hopeless(const soft_bit* word) const;
    bool decode_block(const soft_bit* word);

    transport_format d_format;
    decoder d_decoder;
    block_crc d_tb_crc;
    block_crc d_block_crc;
    bit_vector d_message;
};

} // namespace gr::nru::ldpc
