#include "trial_arguments.h"

namespace gr::nru::app {

std::vector<argument> trial_arguments::and_then(const std::vector<argument>& own)
{
    std::vector<argument> all = { positional("TRIAL", "The trial file", path) };
    all.insert(all.end(), own.begin(), own.end());
    all.push_back(overrides(assignments));
    return all;
}

document trial_arguments::text() const
{
    document loaded = document::load(path);
    for (const auto& assignment : assignments)
        loaded.set(assignment);
    return loaded;
}

trial_config trial_arguments::read_open_loop() const
{
    trial_config trial = read();
    if (!trial.is_closed_loop())
        return trial;
    warn("harq_loop: closed needs a simulation; this command runs an open loop");
    return read_trial(text(), { "harq_loop=open" });
}

std::vector<argument> recording_arguments(std::string& path, iq::read_options& options)
{
    return { positional("FILE", "The recording, or - for standard input", path),
             option("--format", "F", "The sample type of a raw file: cf32, ci16, ci8, ...",
                    text_into(options.format)),
             option("--rate", "HZ", "The sample rate of a raw file [the carrier's]",
                    [&options](const field& value) { options.rate = value.frequency(1, 10e9); }),
             option("--antennas", "N", "The antennas interleaved in a raw file [1]",
                    integer_into(options.antennas, 1, max_antennas)),
             flag("--swap-iq", "Exchange I and Q", options.swap_iq) };
}

std::vector<argument> folder_arguments::and_then(std::vector<argument> own)
{
    own.push_back(option("-o,--output", "DIR", "Keep the results in a folder, for nru report",
                         text_into(path)));
    own.push_back(flag("--force", "Replace earlier results in that folder", force));
    return own;
}

} // namespace gr::nru::app
