#include "carrier/carrier.h"

#include "support/error.h"

namespace gr::nru {

unsigned carrier::prefix_length(unsigned symbol) const
{
    return symbol_start(symbol + 1) - symbol_start(symbol) - fft_size;
}

unsigned carrier::symbol_start(unsigned symbol) const
{
    // Each half subframe opens with a prefix that is longer by 16 kappa.
    const unsigned unit = fft_size / 128;
    const unsigned longer_prefixes = divide_up(symbol, 7 * scs_khz / 15);
    return symbol * (fft_size + 9 * unit) + longer_prefixes * unit * scs_khz / 15;
}

std::vector<std::pair<unsigned, unsigned>> channel_bandwidths(unsigned scs_khz)
{
    if (scs_khz == 15)
        return { { 5, 25 },   { 10, 52 },  { 15, 79 },  { 20, 106 }, { 25, 133 },
                 { 30, 160 }, { 35, 188 }, { 40, 216 }, { 45, 242 }, { 50, 270 } };
    return { { 5, 11 },   { 10, 24 },  { 15, 38 },  { 20, 51 },  { 25, 65 },
             { 30, 78 },  { 35, 92 },  { 40, 106 }, { 45, 119 }, { 50, 133 },
             { 60, 162 }, { 70, 189 }, { 80, 217 }, { 90, 245 }, { 100, 273 } };
}

unsigned default_fft_size(unsigned n_prb)
{
    unsigned size = 128;
    while (100 * subcarriers_per_prb * n_prb > 85 * size)
        size *= 2;
    return size;
}

carrier make_carrier(unsigned scs_khz, unsigned bandwidth_mhz)
{
    for (const auto& [megahertz, n_prb] : channel_bandwidths(scs_khz))
        if (megahertz == bandwidth_mhz)
            return { scs_khz, n_prb, 0, 0, default_fft_size(n_prb), std::nullopt };
    throw bad_key("bandwidth_mhz", std::to_string(bandwidth_mhz) + " is not a channel bandwidth");
}

} // namespace gr::nru
