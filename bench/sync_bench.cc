#include "fft_unit.h"

#include "pucch/modulator.h"
#include "support/random.h"
#include "sync/beacon.h"
#include "sync/synchroniser.h"

namespace gr::nru::sync {
namespace {

constexpr unsigned antennas = 2;

/// The first `count` of five UEs, each on its own interlace and in every slot.
uplink make_uplink(unsigned count)
{
    constexpr unsigned shapes[][3] = {
        { 0, 2, 2 }, { 1, 14, 2 }, { 2, 2, 22 }, { 3, 14, 8 }, { 3, 14, 100 }
    };
    uplink result;
    for (unsigned ue = 0; ue < count; ++ue) {
        const auto [format, symbols, bits] = shapes[ue];
        pucch::resource resource;
        resource.format = format;
        resource.symbols = symbols;
        resource.start_symbol = symbols_per_slot - symbols;
        resource.interlaces = { ue };
        result.pucch.push_back({ ue + 1, { { bits, resource } }, bits, false, {}, {} });
    }
    return result;
}

/// The UEs, if any, 10 dB above noise. Noise alone must not repeat within the search's memory.
aligned_vector<cfloat> record(const carrier& carrier, const uplink& uplink, unsigned antenna)
{
    const unsigned slots = (uplink.pucch.empty() ? 12 : 2) * carrier.slots_per_frame();
    aligned_vector<cfloat> samples(slots * carrier.samples_per_slot());
    random_stream random(1, "bench", antenna);
    ofdm_modulator ofdm(carrier);
    burst burst;
    for (unsigned slot = 0; slot < slots; ++slot) {
        resource_grid grid(carrier);
        for (const pucch::config& ue : uplink.pucch) {
            pucch::modulator(carrier, ue).modulate(slot, { bit_vector(ue.min_bits) }, 0, burst);
            map_burst(burst.where, burst.values.data(), 1, grid.symbol(0, 0), grid.subcarriers());
        }
        ofdm.modulate_slot(grid, slot, &samples[slot * carrier.samples_per_slot()]);
    }
    for (cfloat& sample : samples)
        sample += std::sqrt(carrier.fft_size / 10.0F) * random.gaussian();
    return samples;
}

/// The share of one core that real time takes, as the counter `cores`. The argument counts the UEs.
void run(benchmark::State& state, mode mode, unsigned bandwidth_mhz, bool has_signal)
{
    const carrier carrier = make_carrier(30, bandwidth_mhz);
    const uplink expected = make_uplink(state.range(0));
    std::array<aligned_vector<cfloat>, antennas> samples;
    for (unsigned antenna = 0; antenna < antennas; ++antenna)
        samples[antenna] = record(carrier, has_signal ? expected : uplink{}, antenna);

    synchroniser sync(carrier, { mode, {} }, antennas, expected);
    iq::chunk chunk{ 0, iq::max_chunk_length, {}, {} };
    unsigned slots = 0;
    const auto play = [&] {
        for (std::size_t at = 0; at < samples[0].size(); at += chunk.count) {
            chunk.antenna = { &samples[0][at], &samples[1][at] };
            sync.push(chunk);
            chunk.first += chunk.count;
            while (sync.pull() != nullptr)
                ++slots;
        }
    };
    for (unsigned warm_up = 0; warm_up < (has_signal ? 10 : 1); ++warm_up)
        play();
    const double start = bench::thread_seconds();
    for ([[maybe_unused]] auto iteration : state)
        play();
    state.counters["cores"] = (bench::thread_seconds() - start) * carrier.sample_rate() /
                              (state.iterations() * samples[0].size());
    if (has_signal != (slots > 0))
        state.SkipWithError(has_signal ? "no lock" : "a lock on noise");
}
BENCHMARK_CAPTURE(run, aligned_20_mhz, mode::aligned, 20, true)->Arg(5);
BENCHMARK_CAPTURE(run, tracking_20_mhz, mode::blind, 20, true)->Arg(1)->Arg(5);
BENCHMARK_CAPTURE(run, tracking_80_mhz, mode::blind, 80, true)->Arg(5);
BENCHMARK_CAPTURE(run, blind_search_20_mhz, mode::blind, 20, false)->Arg(1)->Arg(2)->Arg(5);
BENCHMARK_CAPTURE(run, blind_search_80_mhz, mode::blind, 80, false)->Arg(1);
BENCHMARK_CAPTURE(run, beacon_search_20_mhz, mode::beacon, 20, false)->Arg(1)->Arg(2);

} // namespace
} // namespace gr::nru::sync
