#include "pusch/received_slot.h"

#include "carrier/interlace.h"
#include "pusch/kernels.h"
#include "support/vector_math.h"

#include <limits>

namespace gr::nru::pusch {
namespace {

std::vector<band> bands_of(const carrier& carrier, const config& config, const prb_list& prbs)
{
    std::vector<band> bands;
    const unsigned count = config.transform_precoding ? 1 : config.frequency.rb_set_count;
    unsigned first = 0;
    for (unsigned next = 1; next < count; ++next) {
        const unsigned edge = rb_sets(carrier)[config.frequency.first_rb_set + next].first;
        const unsigned end = std::lower_bound(prbs.begin(), prbs.end(), edge) - prbs.begin();
        bands.push_back({ first, end - first });
        first = end;
    }
    bands.push_back({ first, static_cast<unsigned>(prbs.size()) - first });
    return bands;
}

} // namespace

received_slot::received_slot(const carrier& carrier, const config& config, unsigned antennas)
    : d_prbs(used_prbs(carrier, config)), d_first_symbol(config.start_symbol),
      d_symbols(config.symbols), d_antennas(antennas), d_bands(bands_of(carrier, config, d_prbs)),
      d_values(antennas * d_symbols * subcarriers() + kernel_padding)
{
}

bool received_slot::load(const grid_view& grid)
{
    cfloat* end = d_values.data();
    for (unsigned antenna = 0; antenna < d_antennas; ++antenna)
        for (unsigned symbol = d_first_symbol; symbol < d_first_symbol + d_symbols; ++symbol)
            for (const unsigned prb : d_prbs)
                end = std::copy_n(grid.prb(antenna, symbol, prb), subcarriers_per_prb, end);

    const std::size_t count = end - d_values.data();
    const float largest = largest_part(d_values.data(), count);
    if (!std::isfinite(largest))
        return false;
    const float gain = 1 / std::max(largest, std::numeric_limits<float>::min());
    scale(d_values.data(), gain, count, d_values.data());
    return true;
}

} // namespace gr::nru::pusch
