#include "fft_unit.h"

#include "carrier/ofdm.h"
#include "support/random.h"

namespace gr::nru {
namespace {

void ofdm_demodulation_51prbs(benchmark::State& state)
{
    const carrier carrier = make_carrier(30, 20);
    aligned_vector<cfloat> samples(carrier.samples_per_slot());
    random_stream random(1, "bench");
    for (auto& sample : samples)
        sample = random.gaussian();
    ofdm_demodulator demodulator(carrier, fft::planning::measured);
    resource_grid grid(carrier);
    bench::run_in_fft_units(state, 39.3, 20,
                            [&] { demodulator.demodulate_slot(samples.data(), 0, grid, 0); });
}
BENCHMARK(ofdm_demodulation_51prbs);

} // namespace
} // namespace gr::nru
