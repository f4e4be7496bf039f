#include "fft_unit.h"

#include "access/channel_access.h"
#include "access/energy_detector.h"
#include "support/random.h"

namespace gr::nru::access {
namespace {

/// The share of one core that real time takes, as the counter `cores`. The argument is the level of
/// the noise in dB above the threshold: at 0 every tick is put to the vote, which costs most.
void detector(benchmark::State& state, unsigned bandwidth_mhz, double target_cores)
{
    const carrier carrier = make_carrier(30, bandwidth_mhz);
    const config config;
    const double power = from_db(config.threshold_dbm - config.full_scale_dbm + state.range(0)) *
                         carrier.sample_rate() / 20e6;
    random_stream random(1, "bench");
    std::vector<cfloat> samples(4 * carrier.samples_per_slot());
    for (auto& sample : samples)
        sample = static_cast<float>(std::sqrt(power)) * random.gaussian();

    energy_detector detector(carrier, carrier.sample_rate(), config);
    std::vector<sensed_tick> ticks;
    const double start = bench::thread_seconds();
    for ([[maybe_unused]] auto iteration : state) {
        ticks.clear();
        detector.process(samples.data(), samples.size(), ticks);
    }
    state.counters["cores"] =
        (bench::thread_seconds() - start) / (state.iterations() * 4 * carrier.slot_seconds());
    state.counters["target"] = target_cores;
}
BENCHMARK_CAPTURE(detector, 30.72_Msps, 20, 0.1)->Arg(-20)->Arg(0)->Arg(20);
BENCHMARK_CAPTURE(detector, 122.88_Msps_4_rb_sets, 80, 1)->Arg(-20)->Arg(0)->Arg(20);

/// One slot's decision among four candidates, of which three are always busy.
void decision_per_slot(benchmark::State& state, access_type type)
{
    config config;
    config.type = type;
    channel_access access(config, make_carrier(30, 80), 1, 1);
    sensing_history history;
    request request{ 0, { 12 }, 14, { 0, 1, 2, 3 } };
    for ([[maybe_unused]] auto iteration : state) {
        history.fill_until(access.ticks_needed(request), tick_state::sensed(0b0111));
        benchmark::DoNotOptimize(access.decide(request, history));
        ++request.slot;
    }
}
BENCHMARK_CAPTURE(decision_per_slot, type_2a, access_type::type_2a);
BENCHMARK_CAPTURE(decision_per_slot, type_1, access_type::type_1);

} // namespace
} // namespace gr::nru::access
