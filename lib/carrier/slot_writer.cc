#include "carrier/slot_writer.h"

#include <utility>

namespace gr::nru {

slot_writer::slot_writer(const carrier& carrier, bool extends_first_symbol)
    : d_carrier(carrier), d_modulator(carrier),
      d_reserve(extends_first_symbol ? carrier.symbol_start(1) : 0),
      d_samples(extends_first_symbol ? d_reserve + carrier.samples_per_slot() : 0)
{
}

unsigned slot_writer::write(const cfloat* symbols,
                            slot_index slot,
                            const std::vector<extension>& extensions,
                            cfloat* out)
{
    const unsigned length = d_carrier.samples_per_slot();
    cfloat* start = d_reserve > 0 ? &d_samples[d_reserve] : out;
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        d_modulator.modulate_symbol(symbols + symbol * d_carrier.subcarriers(), slot, symbol,
                                    start + d_carrier.symbol_start(symbol));
    for (const auto& [symbol, samples, subcarriers] : extensions) {
        const unsigned position = d_carrier.symbol_start(symbol);
        d_modulator.add_extension(subcarriers, slot, symbol, std::min(samples, position + d_held),
                                  start + position);
    }
    if (d_reserve == 0)
        return length;

    const unsigned ready = d_held + length - d_reserve;
    std::copy_n(start - d_held, ready, out);
    std::copy_n(&d_samples[length], d_reserve, d_samples.begin());
    d_held = d_reserve;
    return ready;
}

unsigned slot_writer::flush(cfloat* out)
{
    std::copy_n(d_samples.begin(), d_held, out);
    return std::exchange(d_held, 0);
}

} // namespace gr::nru
