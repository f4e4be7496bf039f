#include "sim/trials.h"

#include <benchmark/benchmark.h>

namespace gr::nru::sim {
namespace {

/// Whole batches on one core, each near its 1 % point. The warm-up takes time and is not counted.
void batches(benchmark::State& state, const char* ue, double snr_db, double target)
{
    const trial_config trial = trial_with(ue, snr_db);
    const std::uint64_t trials = batch_trials(trial);
    std::uint64_t number = 0;
    for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(run_batch(trial, number++, trials));
    state.counters["trials"] = benchmark::Counter(number * trials, benchmark::Counter::kIsRate);
    if (target > 0)
        state.counters["target"] = target;
}

BENCHMARK_CAPTURE(batches, format0, interlaced_ues[0], -6, 0);
BENCHMARK_CAPTURE(batches, format1, interlaced_ues[1], -17, 0);
BENCHMARK_CAPTURE(batches, format2, interlaced_ues[2], 1, 20'000);
BENCHMARK_CAPTURE(batches, format3, interlaced_ues[3], -10.5, 0);
BENCHMARK_CAPTURE(batches, pusch, "rnti: 1, pusch: {interlaces: [0], mcs: 20}", 18, 0);

} // namespace
} // namespace gr::nru::sim
