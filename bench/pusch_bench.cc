#include "fft_unit.h"

#include "pusch/modulator.h"
#include "pusch/receiver.h"
#include "support/random.h"

namespace gr::nru::pusch {
namespace {

constexpr unsigned rnti = 4660;
constexpr unsigned antennas = 2;

/// One interlace of 11 PRBs at 30 kHz, with 64QAM and 5248 bits in every slot.
struct scene {
    scene()
    {
        sent.transport_block.resize(geometry(carrier, config).format.tbs);
        fill_transport_block(1, rnti, 0, sent.transport_block);
    }

    resource_grid receive(slot_index slot, float amplitude)
    {
        ue.modulate(slot, grant{}, sent, 0, on_air);
        resource_grid grid(carrier, antennas);
        random_stream random(1, "bench", slot);
        for (unsigned antenna = 0; antenna < antennas; ++antenna) {
            cfloat* values = grid.symbol(antenna, 0);
            std::generate_n(values, symbols_per_slot * grid.subcarriers(),
                            [&] { return random.gaussian(); });
            map_burst(on_air.where, on_air.values.data(), amplitude, values, grid.subcarriers());
        }
        return grid;
    }

    nru::carrier carrier = make_carrier(30, 20);
    pusch::config config;
    modulator ue{ carrier, config, rnti };
    payload sent;
    burst on_air;
};

void report_real_time(benchmark::State& state, const carrier& carrier)
{
    state.counters["signal_seconds"] = { carrier.slot_seconds(),
                                         benchmark::Counter::kIsIterationInvariantRate };
}

void pusch_modulate(benchmark::State& state)
{
    scene scene;
    bench::run_in_fft_units(state, bench::no_figure, bench::no_figure,
                            [&] { scene.ue.modulate(0, grant{}, scene.sent, 0, scene.on_air); });
    report_real_time(state, scene.carrier);
}
BENCHMARK(pusch_modulate);

void pusch_receive(benchmark::State& state, double snr_db)
{
    scene scene;
    std::vector<resource_grid> slots;
    for (slot_index slot = 0; slot < 16; ++slot)
        slots.push_back(scene.receive(slot, std::sqrt(from_db(snr_db))));
    receiver gnb(scene.carrier, scene.config, rnti, antennas);
    slot_index count = 0;
    double decoded = 0;
    bench::run_in_fft_units(state, bench::no_figure, bench::no_figure, [&] {
        const slot_index slot = count++ % slots.size();
        decoded += gnb.receive(slot, slots[slot].view(), grant{}, 0).status == reception_status::ok;
    });
    state.counters["decoded"] = decoded / count;
    report_real_time(state, scene.carrier);
}
BENCHMARK_CAPTURE(pusch_receive, at_20_db, 20);
BENCHMARK_CAPTURE(pusch_receive, at_10_db, 10);
BENCHMARK_CAPTURE(pusch_receive, at_its_sensitivity, 8.3);
BENCHMARK_CAPTURE(pusch_receive, just_too_weak, 7.5);
BENCHMARK_CAPTURE(pusch_receive, on_noise, -100);

} // namespace
} // namespace gr::nru::pusch
