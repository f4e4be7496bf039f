#include "pusch/uci_codec.h"

#include <algorithm>

namespace gr::nru::pusch {
namespace {

/// TS 38.212 tables 5.3.3.1-1 and 5.3.3.2-1: a corner of the constellation, once scrambled.
label short_code_label(const bit_vector& payload,
                       unsigned element,
                       label scrambling,
                       label all_bits)
{
    unsigned corner = 0;
    if (payload.size() == 1) {
        corner = (payload[0] ^ (scrambling & 1)) * 0b11;
    } else {
        const int word[] = { payload[0], payload[1], payload[0] ^ payload[1] };
        corner = (word[2 * element % 3] | word[(2 * element + 1) % 3] << 1) ^ (scrambling & 0b11);
    }
    return (corner | (all_bits & ~0b11U)) ^ scrambling;
}

} // namespace

const std::vector<label>& uci_labeller::encode(const bit_vector& payload,
                                               const std::vector<unsigned>& elements,
                                               const label* scrambling)
{
    d_labels.assign(elements.size(), 0);
    if (payload.size() <= 2) {
        for (unsigned i = 0; i < elements.size(); ++i)
            d_labels[i] = short_code_label(payload, i, scrambling[elements[i]],
                                           (1U << d_bits_per_symbol) - 1);
        return d_labels;
    }
    d_coded.resize(elements.size() * d_bits_per_symbol);
    d_encoders.get(payload.size(), d_coded.size()).encode(payload, d_coded.data());
    const std::uint8_t* coded = d_coded.data();
    for (label& bits : d_labels)
        for (unsigned bit = 0; bit < d_bits_per_symbol; ++bit)
            bits |= *coded++ << bit;
    return d_labels;
}

uci_reader::uci_reader(unsigned bits_per_symbol, double false_alarm)
    : d_bits_per_symbol(bits_per_symbol), d_false_alarm(false_alarm), d_labeller(bits_per_symbol)
{
}

reception_status uci_reader::read(const uci_placement& placement,
                                  ldpc::soft_symbols received,
                                  const label* scrambling,
                                  bit_vector& payload)
{
    d_soft.clear();
    for (const unsigned element : placement.elements)
        for (unsigned bit = 0; bit < d_bits_per_symbol; ++bit)
            d_soft.push_back(received.plane(bit)[element]);
    // Erased bits would decode as zeros, with a good CRC.
    const unsigned known = d_soft.size() - std::count(d_soft.begin(), d_soft.end(), 0.0F);
    const unsigned size = placement.payload_bits();
    if (known < size)
        return reception_status::dtx;

    payload.resize(size);
    if (placement.punctures())
        pick_best_word(placement, scrambling, payload);
    else if (!d_decoders.get(size, d_soft.size()).decode(d_soft.data(), payload))
        return reception_status::crc_fail;
    if (size > max_small_block_bits ||
        is_significant(correlate(payload, placement, scrambling), size))
        return reception_status::ok;
    return reception_status::dtx;
}

float uci_reader::correlate(const bit_vector& payload,
                            const uci_placement& placement,
                            const label* scrambling)
{
    float sum = 0;
    const float* soft = d_soft.data();
    for (const unsigned bits : d_labeller.encode(payload, placement.elements, scrambling))
        for (unsigned bit = 0; bit < d_bits_per_symbol; ++bit)
            sum += (1.0F - 2.0F * (bits >> bit & 1)) * *soft++;
    return sum;
}

void uci_reader::pick_best_word(const uci_placement& placement,
                                const label* scrambling,
                                bit_vector& payload)
{
    std::array<float, 4> correlations{};
    const unsigned words = 1U << payload.size();
    for (unsigned word = 0; word < words; ++word) {
        unpack_bits(word, payload);
        correlations[word] = correlate(payload, placement, scrambling);
    }
    const auto best = std::max_element(correlations.begin(), correlations.begin() + words);
    unpack_bits(best - correlations.begin(), payload);
}

bool uci_reader::is_significant(float correlation, unsigned payload_bits) const
{
    float perfect = 0;
    float variance = 0;
    for (const float soft : d_soft) {
        perfect += std::abs(soft);
        variance += soft * soft;
    }
    // Against data the signs are random. A word too short ever to reach the threshold counts
    // when every sign agrees.
    const double chance = std::erfc(correlation / std::sqrt(2 * variance)) / 2;
    return chance * (1U << payload_bits) < d_false_alarm || correlation == perfect;
}

} // namespace gr::nru::pusch
