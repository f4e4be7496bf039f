#include "trial/environment.h"

#include "iq/carrier_stream.h"
#include "trial/ue_modulator.h"

#include <fmt/core.h>

#include <filesystem>

namespace gr::nru {
namespace {

/// A looped recording is held in memory: 256 MB for each RB set that it is played on.
constexpr std::size_t max_loop_samples = 1 << 25;

std::vector<cfloat> load(const trial_config& trial, const interference::recording& recording)
{
    // The recording holds one 20 MHz channel, whatever the carrier's width and frequency.
    carrier channel = trial.carrier;
    channel.n_prb = std::min(channel.n_prb, make_carrier(channel.scs_khz, 20).n_prb);
    channel.center_frequency_hz.reset();

    const std::string path = std::filesystem::path(trial.folder) / recording.path;
    iq::carrier_stream stream(
        path, { recording.format, recording.sample_rate, std::nullopt, false }, channel);
    std::vector<cfloat> samples;
    while (const auto chunk = stream.read()) {
        if (chunk->end() > max_loop_samples)
            throw bad_input(fmt::format(
                "{}: an interferer's recording may last at most {:.2f} s at this carrier's rate",
                path, max_loop_samples / channel.sample_rate()));
        samples.resize(chunk->first);
        samples.insert(samples.end(), chunk->antenna[0], chunk->antenna[0] + chunk->count);
    }
    return samples;
}

} // namespace

interference::generator make_interference(const trial_config& trial)
{
    return { trial.interference, trial.carrier, trial.lbt.full_scale_dbm, trial.seed,
             [&](const interference::recording& recording) { return load(trial, recording); } };
}

float receive_gain(const trial_config& trial)
{
    if (trial.interference.interferers.empty() || !trial.channel.snr_db)
        return 1;
    const double noise_per_subcarrier =
        from_db(trial.noise_dbm - trial.lbt.full_scale_dbm) * trial.carrier.scs_hz() / 20e6;
    return std::sqrt(noise_per_subcarrier * from_db(*trial.channel.snr_db)) /
           element_amplitude(trial);
}

} // namespace gr::nru
