#include "ldpc/transport_encoder.h"

#include "ldpc/add_bits.h"

#include <stdexcept>

namespace gr::nru::ldpc {

transport_encoder::transport_encoder(const transport_format& format)
    : d_format(format), d_code(format.graph, format.lifting_size),
      d_tb_crc(format.tb_crc_bits == crc16.length ? crc16 : crc24a),
      d_bits(format.tbs + format.tb_crc_bits), d_word(d_code.word_bits())
{
}

void transport_encoder::encode(const bit_vector& transport_block,
                               const transmission& sent,
                               std::uint8_t* labels)
{
    if (transport_block.size() != d_format.tbs)
        throw std::invalid_argument("the transport block has the wrong size");
    std::copy(transport_block.begin(), transport_block.end(), d_bits.begin());
    d_tb_crc.attach(d_bits.data(), d_format.tbs);

    std::fill_n(labels, sent.symbols, 0);
    const auto place_run = [&](unsigned bit, unsigned symbol, unsigned place, unsigned count) {
        add_bits(&d_word[place], count, labels + symbol, bit);
    };
    for_each_share(d_format, sent, [&](const block_share& share) {
        encode_block(share.block);
        for_each_run(d_format, sent, share, place_run);
    });
}

void transport_encoder::encode_block(unsigned block)
{
    // The filler bits after the block are never written, and stay zero.
    const unsigned payload = d_format.block_bits - d_format.block_crc_bits;
    std::copy_n(&d_bits[block * payload], payload, d_word.begin());
    if (d_format.block_crc_bits > 0)
        d_block_crc.attach(d_word.data(), payload);
    d_code.encode(d_word.data());
}

} // namespace gr::nru::ldpc
