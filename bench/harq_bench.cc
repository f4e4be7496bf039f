#include "harq/link.h"
#include "harq/script.h"

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <malloc.h>

namespace gr::nru::harq {
namespace {

constexpr double target_codebooks_per_second = 200'000;

link_config four_cells(const std::string& keys)
{
    return read_link_config(field(document::parse("{cells: [{}, {}, {}, {}], " + keys + "}", "")));
}

uplink_plan pucch_every(unsigned period) { return { pucch_slots{ period, 0 }, std::nullopt, 200 }; }

void count_codebooks(benchmark::State& state, double codebooks)
{
    state.counters["codebooks"] = benchmark::Counter(codebooks, benchmark::Counter::kIsRate);
}

/// The UE alone, from DCIs to bits. The argument is the slots of a codebook, each with 4 DCIs.
void ue_type2_four_cells(benchmark::State& state)
{
    const unsigned slots = state.range(0);
    ue ue(four_cells("codebook: type2").rrc);
    assignment dci;
    dci.tb_count = 1;
    dci.tbs[0].code_blocks = 8;
    dci.tbs[0].decodes.set();
    dci.t_dai = 4;
    for ([[maybe_unused]] auto iteration : state) {
        for (unsigned k1 = slots; k1 > 0; --k1, ++dci.slot) {
            dci.k1 = dci.process = k1;
            for (dci.cell = 0; dci.cell < 4; ++dci.cell) {
                dci.c_dai = dci.cell + 1;
                ue.detect(dci);
            }
        }
        if (ue.report(dci.slot).bits.size() != 4 * slots)
            state.SkipWithError("wrong size");
        ue.confirm_sent();
    }
    count_codebooks(state, state.iterations());
    state.counters["target"] = target_codebooks_per_second;
}
BENCHMARK(ue_type2_four_cells)->Arg(1)->Arg(4);

void run_slots(link& link, slot_index first, slot_index count)
{
    for (slot_index slot = first; slot < first + count; ++slot) {
        const bool is_withheld = slot % 11 == 0;
        const bit_vector& bits = link.send(slot).bits;
        link.conclude(slot, is_withheld);
        if (!is_withheld)
            link.receive(slot, bits);
    }
}

/// Scheduler, downlink, UE and scoring together, with a codebook in every slot.
void whole_link(benchmark::State& state, const char* keys)
{
    link link(four_cells(keys), pucch_every(1), 1, 1, loop::closed);
    slot_index slot = 0;
    for ([[maybe_unused]] auto iteration : state)
        run_slots(link, slot++, 1);
    count_codebooks(state, link.statistics().codebooks_expected);
}
BENCHMARK_CAPTURE(whole_link, type1, "codebook: type1, missed_dci: 0.01");
BENCHMARK_CAPTURE(whole_link, type2, "codebook: type2, missed_dci: 0.01");
BENCHMARK_CAPTURE(whole_link, enhanced_type2, "codebook: enhanced_type2, missed_dci: 0.01");
BENCHMARK_CAPTURE(whole_link, type3, "one_shot: {}, one_shot_rate: 1, missed_dci: 0.01");

/// The heap that a link holds near the end of its last epoch. The argument is the epochs.
void link_memory(benchmark::State& state)
{
    for ([[maybe_unused]] auto iteration : state) {
        const link_config config = four_cells("codebook: enhanced_type2, missed_dci: 0.01");
        const double before = mallinfo2().uordblks;
        link link(config, pucch_every(2), 1, 1, loop::closed);
        run_slots(link, 0, state.range(0) * epoch_slots - 100);
        state.counters["heap_bytes"] = mallinfo2().uordblks - before;
    }
}
BENCHMARK(link_memory)->Arg(1)->Arg(10)->Arg(100)->Iterations(1)->Unit(benchmark::kMillisecond);

/// The worst case of starting in open loop: at the last slot of an epoch.
void join_schedule(benchmark::State& state)
{
    const link_config config = four_cells("codebook: enhanced_type2");
    for ([[maybe_unused]] auto iteration : state) {
        scheduler gnb(config, pucch_every(2), 1, 1, loop::open);
        benchmark::DoNotOptimize(gnb.advance((epoch_slots << 34) - 1));
    }
}
BENCHMARK(join_schedule)->Unit(benchmark::kMillisecond);

/// From YAML to JSON lines. The argument is the events.
void replay(benchmark::State& state)
{
    std::string text = "harq: {codebook: enhanced_type2}\nevents:\n";
    for (int slot = 0; slot < state.range(0); slot += 2)
        text += fmt::format("- dci: {{slot: {}, k1: 1, nfi: {}, decoded: [AN]}}\n"
                            "- feedback: {{slot: {}}}\n",
                            slot, slot / 2 % 2, slot + 1);
    for ([[maybe_unused]] auto iteration : state)
        replay_script(parse_script(text, ""), false,
                      [](std::string_view line) { benchmark::DoNotOptimize(line); });
}
BENCHMARK(replay)->Arg(10'000)->Arg(100'000)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::nru::harq
