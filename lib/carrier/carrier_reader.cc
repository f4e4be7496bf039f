#include "carrier/carrier_reader.h"

#include "carrier/interlace.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru {
namespace {

constexpr unsigned max_fft_size = 16384;

unsigned read_prb_count(const section& keys, unsigned scs_khz)
{
    if (keys.has("n_prb")) {
        keys.forbid({ "bandwidth_mhz" }, "give either bandwidth_mhz or n_prb, not both");
        return keys["n_prb"].integer(1, max_prbs);
    }
    if (!keys.has("bandwidth_mhz"))
        keys.fail("bandwidth_mhz", "this key, or n_prb, is required");
    std::vector<unsigned> allowed;
    for (const auto& bandwidth : channel_bandwidths(scs_khz))
        allowed.push_back(bandwidth.first);
    return make_carrier(scs_khz, keys["bandwidth_mhz"].one_of(allowed)).n_prb;
}

unsigned read_fft_size(const section& keys, const carrier& carrier)
{
    const unsigned fallback = default_fft_size(carrier.n_prb);
    if (!keys.has("sample_rate")) {
        keys.note_default("sample_rate", fmt::format("{}", fallback * carrier.scs_hz()));
        return fallback;
    }
    const double rate = keys["sample_rate"].frequency(1e6, max_fft_size * carrier.scs_hz());
    const double step = 128 * carrier.scs_hz();
    const double lowest = step * divide_up(carrier.subcarriers(), 128);
    if (rate < lowest || std::fmod(rate, step) != 0)
        keys.fail(
            "sample_rate",
            fmt::format("{:g} Msps is not allowed; expected a multiple of {:g} Msps from {:g} "
                        "Msps up, which holds the carrier and gives whole cyclic prefixes",
                        rate / 1e6, step / 1e6, lowest / 1e6));
    return std::lround(rate / carrier.scs_hz());
}

std::vector<unsigned> read_distinct(const field& value, unsigned range, unsigned max_count)
{
    std::vector<unsigned> indices;
    for (const auto& item : value.items(1, max_count)) {
        const unsigned index = item.integer(0, range - 1);
        if (std::count(indices.begin(), indices.end(), index) > 0)
            item.fail(fmt::format("{} is given twice; the elements must differ", index));
        indices.push_back(index);
    }
    return indices;
}

} // namespace

carrier read_carrier(const field& value)
{
    const section keys(value, { "scs_khz", "bandwidth_mhz", "n_prb", "cell_id", "start_crb",
                                "center_frequency_hz", "sample_rate" });
    carrier result;
    result.scs_khz = keys["scs_khz"].one_of({ 15, 30 });
    result.n_prb = read_prb_count(keys, result.scs_khz);
    result.cell_id = keys.integer("cell_id", 0, 1007, 0);
    result.start_crb = keys.integer("start_crb", 0, 2199, 0);
    result.fft_size = read_fft_size(keys, result);
    if (const auto frequency = keys.find("center_frequency_hz"))
        result.center_frequency_hz = frequency->frequency(1e6, 100e9);
    return result;
}

std::vector<unsigned>
read_interlaces(const field& value, const carrier& carrier, unsigned max_count)
{
    return read_distinct(value, carrier.interlace_count(), max_count);
}

std::vector<unsigned> read_rb_sets(const section& keys, const carrier& carrier)
{
    if (const auto given = keys.find("rb_sets"))
        return read_distinct(*given, rb_sets(carrier).size(), max_rb_sets);
    keys.note_default("rb_sets", "[0]");
    return { 0 };
}

} // namespace gr::nru
