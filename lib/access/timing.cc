#include "access/timing.h"

#include "access/contention_window.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::access {

using namespace std::chrono_literals;

nanoseconds duration_of(const carrier& carrier, unsigned samples)
{
    return nanoseconds(std::llround(1e9 * samples / carrier.sample_rate()));
}

nanoseconds time_of(const carrier& carrier, slot_index slot, unsigned symbol)
{
    return static_cast<std::int64_t>(slot) * duration_of(carrier, carrier.samples_per_slot()) +
           duration_of(carrier, carrier.symbol_start(symbol));
}

unsigned extension_samples(const config& config, const carrier& carrier, unsigned symbol)
{
    if (config.cp_extension == 0)
        return 0;
    const auto length_before = [&](unsigned back) {
        const unsigned earlier =
            (symbol + symbols_per_slot - back % symbols_per_slot) % symbols_per_slot;
        return carrier.fft_size + carrier.prefix_length(earlier);
    };
    const nanoseconds delta = (config.cp_extension == 2 ? 16us : 25us) +
                              (config.cp_extension == 1 ? 0ns : config.timing_advance);

    // C_i grows for as long as the extension stays shorter than a symbol. For index 1 it stays 1.
    double extension = length_before(1) - 1e-9 * delta.count() * carrier.sample_rate();
    for (unsigned c = 2; extension + length_before(c) < length_before(1); ++c)
        extension += length_before(c);
    return std::lround(std::max(extension, 0.0));
}

bool fits_frame_period(const config& config, nanoseconds start, nanoseconds end)
{
    // Every period divides the two frames in which the standard lays them out.
    const nanoseconds period = config.frame_period;
    const nanoseconds idle = std::max<nanoseconds>(period / 20, 100us);
    return start % period + (end - start) <= period - idle;
}

nanoseconds occupancy_limit(const config& config)
{
    switch (config.type) {
    case access_type::type_1:
        return priority_class_of(config).max_occupancy;
    case access_type::type_2a:
    case access_type::type_2b:
        // The gNB's occupancy, taken to be of class 4 (TS 37.213 4.2.1 and table 4.1.1-1).
        return config.no_other_technology ? 10ms : 8ms;
    case access_type::type_2c:
        return 584us;
    default:
        return nanoseconds::max();
    }
}

void validate_burst(const config& config,
                    const carrier& carrier,
                    unsigned first_symbol,
                    unsigned end_symbol)
{
    const nanoseconds length =
        duration_of(carrier, carrier.symbol_start(end_symbol) - carrier.symbol_start(first_symbol) +
                                 extension_samples(config, carrier, first_symbol));
    if (config.type == access_type::type_2c && length > occupancy_limit(config))
        throw bad_key("lbt.type",
                      fmt::format("2c allows at most 584 us, but symbols {} to {} last {:.0f} us; "
                                  "use fewer symbols or another type (TS 37.213 4.2.1.2.3)",
                                  first_symbol, end_symbol - 1, length.count() / 1e3));
    if (config.type != access_type::semi_static)
        return;
    for (slot_index slot = 1; slot <= 2 * carrier.slots_per_frame(); ++slot) {
        const nanoseconds end = time_of(carrier, slot, end_symbol);
        if (fits_frame_period(config, end - length, end))
            return;
    }
    throw bad_key("lbt.type",
                  fmt::format("with semi_static, symbols {} to {} always reach into the idle end "
                              "of the {:g} ms frame period; use other symbols or a longer "
                              "frame_period_ms (TS 37.213 4.3)",
                              first_symbol, end_symbol - 1, config.frame_period.count() / 1e6));
}

} // namespace gr::nru::access
