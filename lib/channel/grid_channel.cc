#include "channel/grid_channel.h"

#include "support/vector_math.h"

namespace gr::nru::channel {

grid_channel::grid_channel(const carrier& carrier,
                           const config& config,
                           std::uint64_t seed,
                           unsigned link)
    : d_carrier(carrier), d_config(config), d_fading(config, carrier.slot_seconds(), seed, link),
      d_faded(carrier.subcarriers())
{
}

const cfloat* grid_channel::tap_responses(const prb_list& prbs)
{
    for (const auto& [known, responses] : d_tap_responses)
        if (known == prbs)
            return responses.data();

    aligned_vector<cfloat> responses;
    for (const tap& tap : d_fading.taps()) {
        const double delay = tap.delay_seconds + 1e-6 * d_config.timing_offset_us;
        for (const unsigned prb : prbs)
            for (unsigned k = 0; k < subcarriers_per_prb; ++k)
                responses.push_back(
                    phasor(-d_carrier.frequency_of(prb * subcarriers_per_prb + k) * delay));
    }
    return d_tap_responses.emplace_back(prbs, std::move(responses)).second.data();
}

void grid_channel::add(const burst& burst,
                       float amplitude,
                       slot_index slot,
                       resource_grid& received)
{
    const unsigned taps = d_fading.taps().size();
    const cfloat* values = burst.values.data();
    for (const hop& hop : burst.where.hops) {
        const unsigned width = hop.subcarriers();
        const cfloat* responses = tap_responses(hop.prbs);
        for (unsigned symbol = hop.first_symbol; symbol < hop.end_symbol();
             ++symbol, values += width) {
            const double middle = d_carrier.symbol_time(symbol) + 0.5 / d_carrier.scs_hz();
            const cfloat* gain = d_fading.gains(slot, middle).data();
            const cfloat turn =
                amplitude * phasor(d_config.cfo_hz * (slot * d_carrier.slot_seconds() + middle));
            for (unsigned antenna = 0; antenna < received.antennas(); ++antenna) {
                std::fill_n(d_faded.begin(), width, cfloat{});
                for (unsigned tap = 0; tap < taps; ++tap)
                    add_scaled(responses + tap * width, *gain++ * turn, width, d_faded.data());
                multiply(d_faded.data(), values, width, d_faded.data());
                const cfloat* faded = d_faded.data();
                for (const unsigned prb : hop.prbs) {
                    cfloat* out = received.symbol(antenna, symbol) + prb * subcarriers_per_prb;
                    for (unsigned k = 0; k < subcarriers_per_prb; ++k)
                        out[k] += *faded++;
                }
            }
        }
    }
}

} // namespace gr::nru::channel
