#include "sync/config.h"

#include "carrier/carrier_reader.h"
#include "carrier/interlace.h"

namespace gr::nru::sync {
namespace {

beacon_config read_beacon(const field& value, const carrier& carrier)
{
    const section keys(
        value, { "period_frames", "slot", "start_symbol", "symbols", "rb_set", "interlaces" });
    const auto read = [&](const char* key, unsigned min, unsigned max) -> std::optional<unsigned> {
        if (const auto given = keys.find(key))
            return given->integer(min, max);
        return std::nullopt;
    };
    beacon_config result;
    result.period_frames = keys.integer("period_frames", 1, 16, result.period_frames);
    result.slot = read("slot", 0, carrier.slots_per_frame() - 1);
    result.start_symbol = read("start_symbol", 0, symbols_per_slot - 2);
    result.symbols = read("symbols", 2, symbols_per_slot - result.start_symbol.value_or(0));
    result.rb_set = read("rb_set", 0, rb_sets(carrier).size() - 1);
    if (const auto interlaces = keys.find("interlaces"))
        result.interlaces = read_interlaces(*interlaces, carrier, carrier.interlace_count());
    return result;
}

} // namespace

const choices<mode>& mode_names()
{
    static const choices<mode> names = { { "aligned", mode::aligned },
                                         { "blind", mode::blind },
                                         { "beacon", mode::beacon } };
    return names;
}

config read_config(const field& value, const carrier& carrier)
{
    const section keys(value, { "mode", "beacon" });
    config result;
    result.mode = keys.choice("mode", mode_names());
    if (const auto beacon = keys.find("beacon"))
        result.beacon = read_beacon(*beacon, carrier);
    return result;
}

} // namespace gr::nru::sync
