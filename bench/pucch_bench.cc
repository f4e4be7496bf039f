#include "fft_unit.h"
#include "pucch/link.h"

#include "carrier/carrier.h"

namespace gr::nru::pucch {
namespace {

struct row {
    const char* name;
    unsigned format;
    unsigned symbols;
    unsigned interlace;
    unsigned bits;
    /// srsRAN Project on contiguous PRBs, and our target, both at 10 dB.
    double peer;
    double target;
    /// Where about 1 % fails in TDLA30.
    double sensitivity_db;
};

const row rows[] = {
    { "format0/11prbs/1symbol/1bit", 0, 1, 0, 1, 0.7, 1.5, -6 },
    { "format1/11prbs/14symbols/2bits", 1, 14, 0, 2, 8.7, 6, -17 },
    { "format2/10prbs/1symbol/22bits", 2, 1, 1, 22, 12.5, 6, 1 },
    { "format2/10prbs/2symbols/22bits", 2, 2, 1, 22, 27.7, 12, -2.5 },
    { "format3/10prbs/4symbols/4bits", 3, 4, 1, 4, 11, 5, -10.5 },
    { "format3/10prbs/14symbols/16bits", 3, 14, 1, 16, 33.7, 16, -11.5 },
    { "format3/10prbs/14symbols/100bits", 3, 14, 1, 100, 41.9, 20, -7 },
};

/// Resource grid in and bits out, on 2 antennas, through a frame of slots that fade independently.
void receive(
    benchmark::State& state, const row& row, double snr_db, float amplitude, bool has_target)
{
    const carrier carrier = make_carrier(30, 20);
    resource resource;
    resource.format = row.format;
    resource.symbols = row.symbols;
    resource.start_symbol = symbols_per_slot - row.symbols;
    resource.interlaces = { row.interlace };
    test_link link(carrier, { { 1, { { row.bits, resource } }, row.bits, false, {}, {} } },
                   channel_of(channel::model::tdla30, snr_db));
    link.amplitudes = { amplitude };
    link.error_rates(300);

    // At 10 dB every slot takes the same path, and a few keep the cache hot, as the peer's is.
    std::vector<resource_grid> slots;
    for (slot_index slot = 0; slot < (has_target ? 4 : 200); ++slot) {
        link.transmit(slot);
        slots.push_back(link.grid);
    }
    slot_index slot = 0;
    bench::run_in_fft_units(state, has_target ? row.peer : bench::no_figure,
                            has_target ? row.target : bench::no_figure, [&] {
                                link.receive(slots[slot], slot);
                                slot = slot + 1 == slots.size() ? 0 : slot + 1;
                            });
}

[[maybe_unused]] const bool registered = [] {
    for (const row& row : rows) {
        const std::string name = row.name;
        benchmark::RegisterBenchmark((name + "/10dB").c_str(), receive, row, 10, 1, true);
        benchmark::RegisterBenchmark((name + "/sensitivity").c_str(), receive, row,
                                     row.sensitivity_db, 1, false);
        benchmark::RegisterBenchmark((name + "/noise").c_str(), receive, row, 0, test_link::silent,
                                     false);
    }
    return true;
}();

} // namespace
} // namespace gr::nru::pucch
