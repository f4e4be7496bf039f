#include "iq/carrier_stream.h"

#include "support/error.h"
#include "support/vector_math.h"

#include <fmt/core.h>
#include <volk/volk.h>

namespace gr::nru::iq {
namespace {

/// Bounds the length of the filter.
constexpr double max_decimation = 256;

double occupied_hz(const carrier& carrier) { return carrier.subcarriers() * carrier.scs_hz(); }

cfloat rotation_of(std::uint64_t phase) { return phasor(std::ldexp(phase, -64)); }

} // namespace

carrier_stream::carrier_stream(const std::string& path,
                               const read_options& options,
                               const carrier& carrier)
    : d_carrier(carrier), d_reader(path, options, carrier.sample_rate()),
      d_ratio(d_reader.info().rate, carrier.sample_rate())
{
    const recording_info& info = d_reader.info();
    if (info.rate < occupied_hz(carrier))
        throw bad_input(fmt::format("{}: a sample rate of {:g} Msps is too low for the carrier, "
                                    "whose {} PRBs fill {:g} MHz",
                                    d_reader.name(), info.rate / 1e6, carrier.n_prb,
                                    occupied_hz(carrier) / 1e6));
    if (info.rate > max_decimation * carrier.sample_rate())
        throw bad_input(fmt::format("{}: a sample rate of {:g} Msps is more than {} times the "
                                    "carrier's; decimate the recording first",
                                    d_reader.name(), info.rate / 1e6, max_decimation));
    shift_hz(info.frequency_hz);
    if (d_ratio.inputs != d_ratio.outputs)
        d_resampler.emplace(info.rate, carrier.sample_rate(), occupied_hz(carrier), info.antennas);
}

std::optional<chunk> carrier_stream::read()
{
    if (!d_resampler)
        return read_shifted();
    resampler& filter = *d_resampler;
    while (true) {
        if (auto output = filter.pull()) {
            output->frequency_hz = d_carrier.center_frequency_hz ? d_carrier.center_frequency_hz
                                                                 : d_reader.info().frequency_hz;
            return output;
        }
        if (d_ended)
            return std::nullopt;
        if (!d_waiting)
            d_waiting = read_shifted();

        if (!d_waiting) {
            d_ended = true;
            end_last_run(filter);
        } else if (d_ratio.output_at(d_waiting->end()) == max_sample_index) {
            throw bad_input(d_reader.name() + ": has a gap that is impossibly long");
        } else if (filter.accepts(*d_waiting)) {
            filter.push(*d_waiting);
            d_waiting.reset();
        } else {
            filter.end_run();
        }
    }
}

/// Slots seldom hold a whole number of samples at another rate. One that lacks less than a sample
/// of the recording is completed.
void carrier_stream::end_last_run(resampler& filter) const
{
    const sample_index reach = d_ratio.output_at(d_reader.length() + 1) - 1;
    filter.end_run(reach - reach % d_carrier.samples_per_slot());
}

double carrier_stream::shift_hz(std::optional<double> recorded_frequency_hz) const
{
    if (!recorded_frequency_hz || !d_carrier.center_frequency_hz)
        return 0;
    const double shift = *recorded_frequency_hz - *d_carrier.center_frequency_hz;
    const double rate = d_reader.info().rate;
    if (std::abs(shift) > (rate - occupied_hz(d_carrier)) / 2)
        throw bad_input(fmt::format(
            "{}: the carrier, {:g} MHz wide at {:.9g} MHz, lies outside the recorded band, {:g} "
            "MHz wide at {:.9g} MHz; check carrier.center_frequency_hz",
            d_reader.name(), occupied_hz(d_carrier) / 1e6, *d_carrier.center_frequency_hz / 1e6,
            rate / 1e6, *recorded_frequency_hz / 1e6));
    return shift;
}

std::optional<chunk> carrier_stream::read_shifted()
{
    auto samples = d_reader.read();
    const double shift = samples ? shift_hz(samples->frequency_hz) : 0;
    if (!samples || shift == 0)
        return samples;

    const recording_info& info = d_reader.info();
    const std::uint64_t step = std::llround(std::ldexp(shift / info.rate, 64));
    if (std::exchange(d_phase_step, step) != step)
        d_rotation.clear();
    while (d_rotation.size() < samples->count)
        d_rotation.push_back(rotation_of(step * d_rotation.size()));

    d_shifted.resize(max_chunk_length * info.antennas);
    for (unsigned antenna = 0; antenna < info.antennas; ++antenna) {
        cfloat* out = &d_shifted[antenna * max_chunk_length];
        volk_32fc_x2_multiply_32fc(out, samples->antenna[antenna], d_rotation.data(),
                                   samples->count);
        scale(out, rotation_of(step * samples->first), samples->count, out);
        samples->antenna[antenna] = out;
    }
    samples->frequency_hz = d_carrier.center_frequency_hz;
    return samples;
}

} // namespace gr::nru::iq
