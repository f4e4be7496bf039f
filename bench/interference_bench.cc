#include "fft_unit.h"

#include "interference/generator.h"

namespace gr::nru::interference {
namespace {

/// The share of one core that real time takes for one antenna, with every RB set always busy.
void bursts(benchmark::State& state, unsigned bandwidth_mhz, const std::vector<unsigned>& rb_sets)
{
    const carrier carrier = make_carrier(30, bandwidth_mhz);
    interferer busy;
    busy.rb_sets = rb_sets;
    busy.load = 1;
    generator generator({ { busy } }, carrier, -20, 1);
    std::vector<cfloat> samples(carrier.samples_per_slot());
    slot_index slot = 0;
    const double start = bench::thread_seconds();
    for ([[maybe_unused]] auto iteration : state)
        generator.add_at_gnb(0, slot++ * samples.size(), samples.size(), samples.data());
    state.counters["cores"] = (bench::thread_seconds() - start) / (slot * carrier.slot_seconds());
}
BENCHMARK_CAPTURE(bursts, 30.72_Msps, 20, { 0 });
BENCHMARK_CAPTURE(bursts, 122.88_Msps_4_rb_sets, 80, { 0, 1, 2, 3 });

} // namespace
} // namespace gr::nru::interference
