#pragma once

#include "carrier/ofdm.h"

namespace gr::nru {

/// Turns consecutive slots into samples, with the cyclic-prefix extensions of their bursts.
///
/// An extension of symbol 0 lies in the slot before. Where that can happen, the writer holds back
/// the last symbol of each slot until the next is known.
class slot_writer
{
public:
    slot_writer(const carrier& carrier, bool extends_first_symbol);

    struct extension {
        unsigned symbol;
        unsigned samples;
        /// That symbol with this burst alone: a value for every subcarrier of the carrier.
        const cfloat* subcarriers;
    };

    /// Takes 14 symbols of subcarriers() values. Writes at most samples_per_slot() samples, and
    /// returns how many. What would lie before the first slot is not sent.
    unsigned write(const cfloat* symbols,
                   slot_index slot,
                   const std::vector<extension>& extensions,
                   cfloat* out);

    /// Writes the samples that are held back, and returns how many.
    unsigned flush(cfloat* out);

    unsigned held() const { return d_held; }

private:
    carrier d_carrier;
    ofdm_modulator d_modulator;
    unsigned d_reserve;
    unsigned d_held = 0;
    /// The end of the slot before, then this slot.
    aligned_vector<cfloat> d_samples;
};

} // namespace gr::nru
