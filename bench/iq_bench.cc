#include "iq/carrier_stream.h"
#include "iq/writer.h"
#include "support/random.h"

#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>

namespace gr::nru::iq {
namespace {

constexpr unsigned antennas = 2;
constexpr std::size_t length = 1 << 22;

double user_seconds()
{
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_utime.tv_sec + 1e-6 * usage.ru_utime.tv_usec;
}

void write_noise(const std::string& path)
{
    random_stream random(1, "bench");
    std::vector<cfloat> noise(length);
    for (auto& sample : noise)
        sample = 0.1F * random.gaussian();
    write_options options;
    options.antennas = antennas;
    writer(path, options).write({ 0, length, { noise.data(), noise.data() }, std::nullopt });
}

/// Reports user CPU time for one delivered sample of one antenna, at 30.72 Msps.
void read_recording(benchmark::State& state, const char* format, double rate, unsigned scs_khz)
{
    const std::string path = std::filesystem::temp_directory_path() /
                             ("nru-bench-" + std::to_string(getpid()) + "." + format);
    write_noise(path);
    double delivered = 0;
    const double start = user_seconds();
    for ([[maybe_unused]] auto iteration : state) {
        carrier_stream stream(path, { format, rate, antennas, false }, make_carrier(scs_khz, 20));
        while (const auto next = stream.read())
            delivered += next->count * antennas;
    }
    state.counters["user_ns_per_sample"] = 1e9 * (user_seconds() - start) / delivered;
    std::filesystem::remove(path);
}

BENCHMARK_CAPTURE(read_recording, cf32, "cf32", 30.72e6, 30);
BENCHMARK_CAPTURE(read_recording, ci16, "ci16", 30.72e6, 30);
BENCHMARK_CAPTURE(read_recording, ci16_20_msps_106_prbs, "ci16", 20e6, 15);
BENCHMARK_CAPTURE(read_recording, ci16_25_msps, "ci16", 25e6, 30);
BENCHMARK_CAPTURE(read_recording, ci16_50_msps, "ci16", 50e6, 30);

} // namespace
} // namespace gr::nru::iq
