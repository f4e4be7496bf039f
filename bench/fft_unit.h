#pragma once

#include <benchmark/benchmark.h>

namespace gr::nru::bench {

/// CPU time of the calling thread, in seconds.
double thread_seconds();

/// CPU time of one 1024-point FFTW transform: FFTW_MEASURE, out of place, hot cache.
double fft_unit_seconds();

/// Marks a figure that a benchmark does not have.
constexpr double no_figure = 0;

/// Runs `work` once per iteration and reports its time in FFT units, as the counter `ffts`,
/// beside the counters `peer` and `target`.
template <typename Work>
void run_in_fft_units(benchmark::State& state, double peer, double target, Work work)
{
    const double unit_before = fft_unit_seconds();
    const double start = thread_seconds();
    for ([[maybe_unused]] auto iteration : state)
        work();
    const double seconds = (thread_seconds() - start) / state.iterations();
    state.counters["ffts"] = 2 * seconds / (unit_before + fft_unit_seconds());
    if (peer != no_figure)
        state.counters["peer"] = peer;
    if (target != no_figure)
        state.counters["target"] = target;
}

} // namespace gr::nru::bench
