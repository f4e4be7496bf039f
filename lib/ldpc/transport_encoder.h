#pragma once

#include "ldpc/block_crc.h"
#include "ldpc/rate_matching.h"

namespace gr::nru::ldpc {

/// The UL-SCH from the transport block to the concatenated code blocks (TS 38.212 6.2.1 to 6.2.6).
class transport_encoder
{
public:
    explicit transport_encoder(const transport_format& format);

    /// Writes one label per modulation symbol: its bits, the first in the lowest place.
    void encode(const bit_vector& transport_block, const transmission& sent, std::uint8_t* labels);

private:
    void encode_block(unsigned block);

    transport_format d_format;
    code d_code;
    block_crc d_tb_crc;
    block_crc d_block_crc{ crc24b };
    /// The transport block and its CRC.
    bit_vector d_bits;
    bit_vector d_word;
};

} // namespace gr::nru::ldpc
