#include "trial/result_folder.h"
#include "trial/synthesiser.h"
#include "trial_arguments.h"

namespace gr::nru::app {
namespace {

class tx_command : public command
{
public:
    std::string name() const override { return "tx"; }
    std::string summary() const override { return "Write the clean waveform of all UEs"; }

    std::vector<argument> arguments() override
    {
        return d_trial.and_then(
            { option("--slots", "N", "How many slots [the trial's]",
                     integer_into(d_slots, 1, max_slot)),
              required(option("-o,--output", "FILE",
                              "A SigMF recording, a raw file, or - for standard output",
                              text_into(d_path))),
              first_slot_option(d_first_slot),
              option("--sent", "FILE", "List what each occasion carries", text_into(d_sent_path)),
              option("--format", "F", "cf32 or ci16 [cf32]", text_into(d_format)),
              flag("--force", "Replace files that exist", d_force) });
    }

    exit_status run() override
    {
        const trial_config trial = d_trial.read_open_loop();
        if (d_path == "-" && d_sent_path == "-")
            throw bad_input("--sent: standard output already takes the samples; name a file");
        if (!d_sent_path.empty())
            refuse_to_replace(d_sent_path, d_force);

        iq::write_options options = recording_options(trial, 1, d_first_slot);
        options.format = d_format;
        options.overwrite = d_force;
        iq::writer writer(d_path, options);
        std::optional<line_file> sent;
        synthesiser::listener on_sent;
        if (!d_sent_path.empty()) {
            sent.emplace(d_sent_path);
            on_sent = [&](const std::string& line) { sent->add(line); };
        }

        const slot_index slots = d_slots.value_or(trial.slots);
        iq::chunk chunk;
        synthesiser(trial, d_first_slot)
            .write(
                slots,
                [&](const cfloat* samples, std::size_t count) {
                    chunk = { chunk.end(), count, { samples }, std::nullopt };
                    writer.write(chunk);
                },
                on_sent);
        writer.finish();
        if (sent)
            sent->flush();

        if (writer.clipped_samples() > 0)
            warn(fmt::format("{} samples were clipped; lower gain_db", writer.clipped_samples()));
        fmt::print(stderr, "{}: {} slots, {} samples at {:g} Msps\n", writer.path(), slots,
                   chunk.end(), options.rate / 1e6);
        return done;
    }

private:
    trial_arguments d_trial;
    std::optional<slot_index> d_slots;
    slot_index d_first_slot = 0;
    std::string d_path;
    std::string d_sent_path;
    std::string d_format;
    bool d_force = false;
};

const registered<tx_command> registration;

} // namespace
} // namespace gr::nru::app
