#include "common/files.h"
#include "fft_unit.h"
#include "five_ues.h"

#include "channel/noise.h"
#include "iq/writer.h"
#include "trial/result_folder.h"
#include "trial/synthesiser.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>

// The `nru` program as a whole process.

namespace gr::nru::bench {
namespace {

struct cost {
    double wall_seconds;
    double user_seconds;
    double peak_megabytes;
};

cost run_program(std::vector<std::string> words)
{
    words.insert(words.begin(), NRU_PROGRAM);
    std::vector<char*> arguments(words.size() + 1);
    std::transform(words.begin(), words.end(), arguments.begin(),
                   [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t silence;
    posix_spawn_file_actions_init(&silence);
    for (const int output : { STDOUT_FILENO, STDERR_FILENO })
        posix_spawn_file_actions_addopen(&silence, output, "/dev/null", O_WRONLY, 0);

    const auto start = std::chrono::steady_clock::now();
    pid_t child = 0;
    int status = -1;
    rusage usage{};
    if (posix_spawn(&child, arguments[0], &silence, nullptr, arguments.data(), environ) == 0)
        wait4(child, &status, 0, &usage);
    posix_spawn_file_actions_destroy(&silence);
    if (status != 0)
        throw std::runtime_error("nru " + words[1] + " failed");
    return { std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
             usage.ru_utime.tv_sec + 1e-6 * usage.ru_utime.tv_usec, usage.ru_maxrss / 1024.0 };
}

std::string record(const test::scratch_folder& folder, const std::string& text, slot_index slots)
{
    const trial_config trial = read_trial(document::parse(text, ""));
    const float noise = std::pow(element_amplitude(trial), 2) * trial.carrier.fft_size /
                        from_db(*trial.channel.snr_db);
    iq::write_options options = recording_options(trial, 2, 0);
    options.overwrite = true;
    iq::writer writer(folder / std::to_string(slots), options);
    iq::chunk chunk;
    synthesiser(trial, 0).write(slots, [&](const cfloat* samples, std::size_t count) {
        std::array<std::vector<cfloat>, 2> antennas;
        for (unsigned antenna = 0; antenna < 2; ++antenna) {
            antennas[antenna].assign(samples, samples + count);
            channel::add_noise(antennas[antenna].data(), count, noise, 1, antenna, chunk.end());
        }
        chunk = { chunk.end(), count, { antennas[0].data(), antennas[1].data() }, std::nullopt };
        writer.write(chunk);
    });
    writer.finish();
    return writer.path();
}

/// User CPU less the start-up, over that of the 28 FFTs of a slot on two antennas.
void rx_five_ues(benchmark::State& state)
{
    const slot_index slots = state.range(0);
    const test::scratch_folder folder;
    const std::string trial = folder.write("trial.yaml", five_ues);
    const std::string one = record(folder, five_ues, 1);
    const std::string many = record(folder, five_ues, slots + 1);
    double seconds = 0;
    double unit = 0;
    for ([[maybe_unused]] auto iteration : state) {
        const cost whole = run_program({ "rx", trial, many });
        seconds += whole.user_seconds - run_program({ "rx", trial, one }).user_seconds;
        unit += fft_unit_seconds();
        state.counters["peak_mb"] = whole.peak_megabytes;
    }
    state.counters["times_its_ffts"] = seconds / (28 * unit * slots);
    state.counters["target"] = 4;
}
BENCHMARK(rx_five_ues)->Arg(400)->Arg(4000)->Iterations(10)->Unit(benchmark::kMillisecond);

/// The whole chain in TDLA30 on two antennas, by the number of format 2 UEs and of slots.
void run_ues_and_slots(benchmark::State& state)
{
    std::string text = "carrier: {scs_khz: 30, bandwidth_mhz: 20}\nchannel: {model: tdla30, "
                       "snr_db: 3, antennas: 2}\nues:\n";
    for (int ue = 0; ue < state.range(0); ++ue)
        text += fmt::format("  - {{rnti: {0}, pucch: {{format: 2, symbols: 2, interlaces: [{0}]}}, "
                            "uci: {{bits: 22}}}}\n",
                            ue);
    const test::scratch_folder folder;
    for ([[maybe_unused]] auto iteration : state) {
        const cost run = run_program(
            { "run", folder.write("trial.yaml", text), "--slots", std::to_string(state.range(1)) });
        state.counters["times_real_time"] = 0.5e-3 * state.range(1) / run.wall_seconds;
        state.counters["peak_mb"] = run.peak_megabytes;
    }
}
BENCHMARK(run_ues_and_slots)
    ->Args({ 1, 4000 })
    ->Args({ 1, 40'000 })
    ->Args({ 2, 4000 })
    ->Args({ 4, 4000 })
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

void short_command(benchmark::State& state, const std::string& name)
{
    const test::scratch_folder folder;
    std::vector<std::string> words = { name, folder.write("trial.yaml", five_ues) };
    if (name == "tx")
        words.insert(words.end(), { "--slots", "1", "-o", folder / "one", "--force" });
    if (name == "harq")
        words[1] = folder.write("script.yaml",
                                "{harq: {codebook: type2}, events: [{feedback: {slot: 1}}]}");
    double seconds = 0;
    for ([[maybe_unused]] auto iteration : state)
        seconds += run_program(words).wall_seconds;
    state.counters["seconds"] = seconds / state.iterations();
    state.counters["target"] = 0.2;
}
BENCHMARK_CAPTURE(short_command, check, "check")->Iterations(10)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(short_command, harq, "harq")->Iterations(10)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(short_command, tx, "tx")->Iterations(10)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::nru::bench
