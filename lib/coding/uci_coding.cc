#include "coding/uci_coding.h"

#include "coding/crc.h"
#include "coding/tables.h"

#include <algorithm>
#include <numeric>

namespace gr::nru {
namespace {

constexpr unsigned small_block_length = 32;

/// TS 38.212 5.2.1 and 6.3.1.2.1.
struct segmentation {
    segmentation(unsigned payload_bits, unsigned coded_bits)
        : blocks((payload_bits >= 360 && coded_bits >= 1088) || payload_bits >= 1013 ? 2 : 1),
          data_bits(divide_up(payload_bits, blocks)),
          filler_bits(blocks * data_bits - payload_bits), coded_per_block(coded_bits / blocks),
          crc(payload_bits >= 20 ? crc11 : crc6)
    {
    }

    unsigned block_bits() const { return data_bits + crc.length; }

    unsigned blocks;
    unsigned data_bits;
    unsigned filler_bits;
    unsigned coded_per_block;
    crc_polynomial crc;
};

std::optional<polar_code> polar_code_for(unsigned payload_bits, unsigned coded_bits)
{
    if (payload_bits <= max_small_block_bits)
        return std::nullopt;
    const segmentation sizes(payload_bits, coded_bits);
    return polar_code(sizes.block_bits(), sizes.coded_per_block);
}

/// TS 38.212 5.3.3.3 and 5.4.3.
void encode_small_block(const bit_vector& payload, std::uint8_t* coded, unsigned coded_bits)
{
    unsigned message = 0;
    for (unsigned i = 0; i < payload.size(); ++i)
        message |= payload[i] << i;
    for (unsigned i = 0; i < std::min(coded_bits, small_block_length); ++i)
        coded[i] = __builtin_parity(message & tables::small_block_basis[i]);
    for (unsigned done = small_block_length; done < coded_bits; done *= 2)
        std::copy_n(coded, std::min(done, coded_bits - done), coded + done);
}

void butterflies(float* __restrict low, float* __restrict high, unsigned count)
{
    for (unsigned i = 0; i < count; ++i) {
        const float other = high[i];
        high[i] = low[i] - other;
        low[i] += other;
    }
}

void hadamard_transform(std::vector<float>& values)
{
    // The first two stages together, as they are too short for vectors.
    for (float* x = values.data(); x != values.data() + values.size(); x += 4) {
        const float a = x[0] + x[1], b = x[0] - x[1], c = x[2] + x[3], d = x[2] - x[3];
        x[0] = a + c;
        x[1] = b + d;
        x[2] = a - c;
        x[3] = b - d;
    }
    for (unsigned span = 4; span < values.size(); span *= 2)
        for (unsigned start = 0; start < values.size(); start += 2 * span)
            butterflies(&values[start], &values[start + span], span);
}

} // namespace

unsigned uci_crc_bits(unsigned payload_bits, unsigned coded_bits)
{
    const segmentation sizes(payload_bits, coded_bits);
    return payload_bits <= max_small_block_bits ? 0 : sizes.blocks * sizes.crc.length;
}

bool uci_fits(unsigned payload_bits, unsigned coded_bits)
{
    if (payload_bits <= max_small_block_bits)
        return payload_bits <= coded_bits;
    const segmentation sizes(payload_bits, coded_bits);
    return payload_bits <= max_uci_bits &&
           sizes.block_bits() + polar_code::parity_bit_count(sizes.block_bits()) <=
               sizes.coded_per_block;
}

bool uci_is_ambiguous(unsigned payload_bits, unsigned coded_bits)
{
    constexpr std::array<unsigned, max_small_block_bits + 1> fewest_coded_bits = { 0,  0,  0,  3,
                                                                                   5,  6,  11, 11,
                                                                                   11, 11, 11, 17 };
    return payload_bits <= max_small_block_bits && coded_bits < fewest_coded_bits[payload_bits];
}

uci_encoder::uci_encoder(unsigned payload_bits, unsigned coded_bits)
    : d_coded_bits(coded_bits), d_polar(polar_code_for(payload_bits, coded_bits))
{
}

void uci_encoder::encode(const bit_vector& payload, std::uint8_t* coded)
{
    if (!d_polar) {
        encode_small_block(payload, coded, d_coded_bits);
        return;
    }
    const segmentation sizes(payload.size(), d_coded_bits);
    coded[d_coded_bits - 1] = 0; // two blocks leave the last of an odd number unused
    auto next = payload.begin();
    for (unsigned block = 0; block < sizes.blocks; ++block) {
        d_block.assign(block == 0 ? sizes.filler_bits : 0, 0);
        const auto end = next + (sizes.data_bits - d_block.size());
        d_block.insert(d_block.end(), next, end);
        next = end;
        append_crc(d_block, sizes.crc);
        const polar_code::word codeword = d_polar->encode(d_block.data());
        std::array<std::uint8_t, polar_code::max_length> bits;
        for (unsigned i = 0, length = d_polar->length; i < length; ++i)
            bits[i] = codeword[i];
        for (const unsigned source : d_polar->sources)
            *coded++ = bits[source];
    }
}

uci_decoder::uci_decoder(unsigned payload_bits, unsigned coded_bits)
    : d_payload_bits(payload_bits), d_coded_bits(coded_bits),
      d_polar(polar_code_for(payload_bits, coded_bits)),
      d_soft(d_polar ? d_polar->length : 1U << payload_bits),
      d_block(segmentation(payload_bits, coded_bits).block_bits())
{
    if (d_polar)
        d_polar_decoder.emplace(*d_polar);
}

bool uci_decoder::decode(const float* soft_bits, bit_vector& payload)
{
    if (!d_polar) {
        correlate_small_block(soft_bits);
        payload.resize(d_payload_bits);
        unpack_bits(std::max_element(d_soft.begin(), d_soft.end()) - d_soft.begin(), payload);
        return true;
    }
    const segmentation sizes(d_payload_bits, d_coded_bits);
    bool passed = true;
    payload.clear();
    for (unsigned block = 0; block < sizes.blocks; ++block) {
        passed = passed && decode_polar_block(soft_bits + block * sizes.coded_per_block);
        payload.insert(payload.end(), d_block.begin() + (block == 0 ? sizes.filler_bits : 0),
                       d_block.begin() + sizes.data_bits);
    }
    return passed;
}

void uci_decoder::correlate_small_block(const float* soft_bits)
{
    std::array<float, small_block_length> folded{};
    const float* end = soft_bits + d_coded_bits;
    for (; end - soft_bits >= small_block_length; soft_bits += small_block_length)
        std::transform(folded.begin(), folded.end(), soft_bits, folded.begin(), std::plus<>());
    std::transform(soft_bits, end, folded.begin(), folded.begin(), std::plus<>());

    // A coded bit is the parity of the payload under a mask. With each soft bit placed at its
    // mask, one Hadamard transform correlates with every codeword.
    std::fill(d_soft.begin(), d_soft.end(), 0);
    for (unsigned i = 0; i < small_block_length; ++i)
        d_soft[tables::small_block_basis[i] & (d_soft.size() - 1)] += folded[i];
    hadamard_transform(d_soft);
}

const std::vector<std::uint16_t>& uci_decoder::likeliest(unsigned count)
{
    d_ranking.resize(d_soft.size());
    std::iota(d_ranking.begin(), d_ranking.end(), 0);
    count = std::min<unsigned>(count, d_ranking.size());
    std::partial_sort(d_ranking.begin(), d_ranking.begin() + count, d_ranking.end(),
                      [&](unsigned a, unsigned b) { return d_soft[a] > d_soft[b]; });
    d_ranking.resize(count);
    return d_ranking;
}

bool uci_decoder::decode_polar_block(const float* soft_bits)
{
    constexpr float certain = 1e30F;
    std::fill(d_soft.begin(), d_soft.end(), 0);
    for (const unsigned source : d_polar->sources)
        d_soft[source] += *soft_bits++;
    for (const unsigned index : d_polar->shortened)
        d_soft[index] = certain;

    const crc_polynomial crc = segmentation(d_payload_bits, d_coded_bits).crc;
    const auto passes = [&](const polar_code::word& codeword) {
        return d_polar->extract(codeword, d_block.data()) &&
               crc_of(d_block.data(), d_block.size(), crc) == 0;
    };
    if (passes(d_polar_decoder->decode(d_soft.data())))
        return true;
    const auto list = d_polar_decoder->decode_list(d_soft.data());
    if (std::any_of(list.begin(), list.end(), passes))
        return true;
    passes(list.front());
    return false;
}

} // namespace gr::nru
