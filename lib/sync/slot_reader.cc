#include "sync/slot_reader.h"

namespace gr::nru::sync {

slot_reader::slot_reader(const carrier& carrier, unsigned antennas)
    : d_carrier(carrier), d_buffers(antennas, aligned_vector<cfloat>(carrier.samples_per_slot()))
{
}

received_slot slot_reader::read(const sample_history& history,
                                const lock& where,
                                unsigned first_symbol,
                                unsigned end_symbol)
{
    received_slot slot;
    slot.number = where.slot;
    slot.first_symbol = first_symbol;
    slot.end_symbol = end_symbol;
    slot.start = where.sample;
    slot.cfo_hz = where.cfo_hz;
    slot.timing = { where.fraction, 1e-6 * where.clock_ppm };

    // No receiver carries the channel from slot to slot, so the phase starts anew in each.
    const double turns_per_sample = -where.cfo_hz / d_carrier.sample_rate();
    const unsigned first = d_carrier.symbol_start(first_symbol);
    for (unsigned antenna = 0; antenna < d_buffers.size(); ++antenna) {
        history.read(antenna, slot.start + first, d_carrier.symbol_start(end_symbol) - first,
                     &d_buffers[antenna][first], turns_per_sample * first, turns_per_sample);
        slot.antenna[antenna] = d_buffers[antenna].data();
    }
    return slot;
}

} // namespace gr::nru::sync
