#pragma once

#include "trial/config.h"

#include <bitset>

namespace gr::nru {

/// The start of an item on a modulator's stream. The burst's values follow it.
struct alignas(64) burst_header {
    struct hop {
        unsigned first_symbol;
        unsigned symbols;
        std::bitset<max_prbs> prbs;
    };

    slot_index slot = 0;
    float amplitude = 1;
    unsigned extension_samples = 0;
    /// Zero if nothing is sent.
    unsigned hop_count = 0;
    std::array<hop, 2> hops{};
};

/// Holds the largest burst of the trial, in whole pages as GNU Radio's buffers like them.
unsigned burst_item_size(const trial_config& trial);

/// `burst` may be null.
void write_burst_item(burst_header header, const burst* burst, void* item);

/// Returns the values, or null if the item holds no burst that fits the carrier and its own size.
const cfloat* read_burst_item(const void* item,
                              unsigned item_size,
                              const carrier& carrier,
                              burst_header& header,
                              allocation& where);

} // namespace gr::nru
