#include "fuzz/targets.h"

#include "common/files.h"
#include "harq/script.h"
#include "iq/carrier_stream.h"
#include "trial/clean_link.h"

namespace gr::nru::test {
namespace {

template <typename Action>
bool is_accepted(Action action)
{
    try {
        action();
        return true;
    } catch (const bad_input&) {
        return false;
    }
}

/// A trial that was accepted must run, so even a refusal is a fault from there on.
bool take_trial(std::string_view bytes)
{
    trial_config trial;
    if (!is_accepted([&] { trial = read_trial(document::parse(bytes, "trial")); }))
        return false;
    if (run_clean_link(trial, 0, 1).unscored > 0)
        throw std::logic_error("the receiver and the scorer disagree on the occasions");
    return true;
}

bool take_script(std::string_view bytes)
{
    return is_accepted([&] {
        harq::replay_script(harq::parse_script(bytes, "script"), true, [](std::string_view) {});
    });
}

const scratch_folder& folder()
{
    static const scratch_folder made;
    return made;
}

bool take_recording(const std::string& name, std::string_view bytes)
{
    return is_accepted([&] {
        // The narrowest, so that most rates can hold it.
        carrier narrow;
        narrow.scs_khz = 15;
        narrow.n_prb = 1;
        narrow.fft_size = 128;
        narrow.center_frequency_hz = 5.18e9;

        iq::carrier_stream stream(folder().write(name, bytes), {}, narrow);
        iq::sample_index end = 0;
        // A few bytes of an archive can hold any number of samples.
        for (unsigned chunks = 0; chunks < 100; ++chunks) {
            const auto chunk = stream.read();
            if (!chunk)
                break;
            if (chunk->count == 0 || chunk->first < end)
                throw std::logic_error("a chunk is empty, or starts before the last one ended");
            end = chunk->end();
        }
        stream.claimed_length();
        stream.recording().warnings();
        stream.recording().diagnose();
    });
}

bool take_sigmf(std::string_view bytes)
{
    static const std::string samples = folder().write("pair.sigmf-data", std::string(1024, '1'));
    return take_recording("pair.sigmf-meta", bytes);
}

} // namespace

const std::map<std::string, fuzz_target>& fuzz_targets()
{
    static const std::map<std::string, fuzz_target> targets = {
        { "trial", take_trial },
        { "script", take_script },
        { "sigmf", take_sigmf },
        { "archive", [](std::string_view bytes) { return take_recording("packed.sigmf", bytes); } },
        { "wav", [](std::string_view bytes) { return take_recording("audio.wav", bytes); } },
        { "file_meta", [](std::string_view bytes) { return take_recording("sink.dat", bytes); } },
        { "pdu", take_pdus },
    };
    return targets;
}

} // namespace gr::nru::test
