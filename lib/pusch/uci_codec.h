#pragma once

#include "carrier/reception.h"
#include "coding/uci_coding.h"
#include "ldpc/transport_decoder.h"
#include "pusch/constellation.h"
#include "pusch/uci_multiplexer.h"

#include <map>

namespace gr::nru::pusch {

/// Keeps a coder for each pair of sizes that was in use lately.
template <typename Coder>
class coder_cache
{
public:
    Coder& get(unsigned payload_bits, unsigned coded_bits)
    {
        const std::pair sizes(payload_bits, coded_bits);
        if (d_coders.size() == capacity && d_coders.count(sizes) == 0)
            d_coders.erase(d_coders.begin());
        return d_coders.try_emplace(sizes, payload_bits, coded_bits).first->second;
    }

private:
    static constexpr std::size_t capacity = 64;
    std::map<std::pair<unsigned, unsigned>, Coder> d_coders;
};

/// Codes UCI of any size into labels (TS 38.212 5.3.3 and 6.3.2).
class uci_labeller
{
public:
    explicit uci_labeller(unsigned bits_per_symbol) : d_bits_per_symbol(bits_per_symbol) {}

    /// One label per element, before scrambling. A placeholder is given the value that the
    /// scrambling turns into the bit of TS 38.211 6.3.1.1. Valid until the next call.
    const std::vector<label>& encode(const bit_vector& payload,
                                     const std::vector<unsigned>& elements,
                                     const label* scrambling);

private:
    unsigned d_bits_per_symbol;
    coder_cache<uci_encoder> d_encoders;
    bit_vector d_coded;
    std::vector<label> d_labels;
};

/// Reads UCI from descrambled soft bits.
class uci_reader
{
public:
    uci_reader(unsigned bits_per_symbol, double false_alarm);

    /// Polar codes give `ok` or `crc_fail`. Shorter payloads have no CRC: they give `dtx` where
    /// the elements match no code word better than data would by chance.
    reception_status read(const uci_placement& placement,
                          ldpc::soft_symbols received,
                          const label* scrambling,
                          bit_vector& payload);

private:
    float
    correlate(const bit_vector& payload, const uci_placement& placement, const label* scrambling);
    void
    pick_best_word(const uci_placement& placement, const label* scrambling, bit_vector& payload);
    bool is_significant(float correlation, unsigned payload_bits) const;

    unsigned d_bits_per_symbol;
    double d_false_alarm;
    uci_labeller d_labeller;
    coder_cache<uci_decoder> d_decoders;
    std::vector<float> d_soft;
};

} // namespace gr::nru::pusch
