#include "sim/wifi_spectrum.h"

#include "carrier/ofdm.h"
#include "interference/generator.h"
#include "support/vector_math.h"

namespace gr::nru::sim {

std::vector<float> wifi_spectrum(const carrier& carrier, unsigned rb_set)
{
    // Enough for about 0.2 dB in each PRB.
    constexpr unsigned slots = 4;
    constexpr unsigned elements = slots * symbols_per_slot * subcarriers_per_prb;

    interference::interferer always_on;
    always_on.rb_sets = { rb_set };
    always_on.load = 1;
    always_on.power_dbm = 0;
    interference::generator wifi({ { always_on } }, carrier, 0, 1);
    ofdm_demodulator demodulator(carrier);
    resource_grid grid(carrier);
    aligned_vector<cfloat> samples;

    std::vector<float> powers(carrier.n_prb);
    for (slot_index slot = 0; slot < slots; ++slot) {
        samples.assign(carrier.samples_per_slot(), 0);
        wifi.add_at_gnb(0, slot * samples.size(), samples.size(), samples.data());
        demodulator.demodulate_slot(samples.data(), slot, grid, 0);
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            for (unsigned prb = 0; prb < carrier.n_prb; ++prb)
                powers[prb] +=
                    energy(grid.view().prb(0, symbol, prb), subcarriers_per_prb) / elements;
    }
    return powers;
}

} // namespace gr::nru::sim
