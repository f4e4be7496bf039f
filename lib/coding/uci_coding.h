#pragma once

#include "coding/polar_decoder.h"

#include <optional>

namespace gr::nru {

constexpr unsigned max_small_block_bits = 11;
constexpr unsigned max_uci_bits = 1706;

/// CRC bits of all code blocks together (TS 38.212 6.3.1.2).
unsigned uci_crc_bits(unsigned payload_bits, unsigned coded_bits);

/// Whether that many coded bits can carry the payload at all.
bool uci_fits(unsigned payload_bits, unsigned coded_bits);

/// The small-block code (TS 38.212 5.3.3.3) is cut short to fit. If too little of it is left, two
/// payloads share a codeword, and no SNR tells them apart.
bool uci_is_ambiguous(unsigned payload_bits, unsigned coded_bits);

/// Segmentation, CRC, coding and rate matching of 3 to 1706 bits (TS 38.212 6.3.1.2 to 6.3.1.5).
class uci_encoder
{
public:
    /// The sizes must pass uci_fits().
    uci_encoder(unsigned payload_bits, unsigned coded_bits);

    void encode(const bit_vector& payload, std::uint8_t* coded);

private:
    unsigned d_coded_bits;
    std::optional<polar_code> d_polar;
    bit_vector d_block;
};

/// The inverse of uci_encoder. Soft bits are positive for 0, finite, and of any scale.
class uci_decoder
{
public:
    uci_decoder(unsigned payload_bits, unsigned coded_bits);

    /// Gives the likeliest payload, and whether it passed its CRC; true where there is none.
    /// Polar codes open the list only when plain decoding fails its checks.
    bool decode(const float* soft_bits, bit_vector& payload);

    /// After decode() of a small block: the `count` likeliest payloads, best first, each with its
    /// bit 0 in the lowest place.
    const std::vector<std::uint16_t>& likeliest(unsigned count);

private:
    void correlate_small_block(const float* soft_bits);
    bool decode_polar_block(const float* soft_bits);

    unsigned d_payload_bits;
    unsigned d_coded_bits;
    std::optional<polar_code> d_polar;
    std::optional<polar_decoder> d_polar_decoder;
    /// Soft bits of the mother code, or the correlation with each small-block codeword.
    std::vector<float> d_soft;
    std::vector<std::uint16_t> d_ranking;
    bit_vector d_block;
};

/// Sets the bits from a number, bit 0 from its lowest place.
inline void unpack_bits(unsigned value, bit_vector& bits)
{
    for (unsigned i = 0; i < bits.size(); ++i)
        bits[i] = value >> i & 1;
}

} // namespace gr::nru
