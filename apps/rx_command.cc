#include "iq/annotator.h"
#include "trial/recording_decoder.h"
#include "trial/result_folder.h"
#include "trial/scorer.h"
#include "trial_arguments.h"

#include <cstdio>

namespace gr::nru::app {
namespace {

/// Writes each result into the recording's metadata, over the samples that it came from.
class annotation_writer
{
public:
    annotation_writer(const std::string& path,
                      const carrier& carrier,
                      const iq::carrier_stream& stream)
        : d_annotator(path), d_carrier(carrier), d_stream(stream)
    {
    }

    void begin(const sync::received_slot& slot)
    {
        d_slot = slot.number;
        d_start = slot.start;
    }

    void add(const occasion_result& result)
    {
        if (result.slot != d_slot) // in a gap, where there are no samples
            return;
        const auto index_of = [&](unsigned symbol) {
            return d_stream.recording_index(
                std::max<std::int64_t>(0, d_start + d_carrier.symbol_start(symbol)));
        };
        const iq::sample_index first = index_of(result.first_symbol);
        const std::string label = fmt::format("{} {} {}", to_string(result.channel()), result.rnti,
                                              to_string(result.status));
        d_annotator.add(
            { first, index_of(result.end_symbol) - first, std::nullopt, label, fields_of(result) });
    }

    void commit() { d_annotator.commit(); }

private:
    static iq::nru_fields fields_of(const occasion_result& result)
    {
        iq::nru_fields fields = { { "slot", std::to_string(result.slot) },
                                  { "rnti", std::to_string(result.rnti) },
                                  { "channel", json_string(to_string(result.channel())) },
                                  { "status", json_string(to_string(result.status)) },
                                  { "bits", json_string(to_text(result.message.bits)) },
                                  { "sr", result.message.sr ? "true" : "false" } };
        if (result.rb_set)
            fields.emplace_back("rb_set", std::to_string(*result.rb_set));
        if (result.measured)
            fields.emplace_back("snr_db", fmt::format("{:.1f}", result.measured->snr_db));
        return fields;
    }

    iq::annotator d_annotator;
    const carrier& d_carrier;
    const iq::carrier_stream& d_stream;
    slot_index d_slot = 0;
    std::int64_t d_start = 0;
};

/// Fills a result folder.
class result_keeper
{
public:
    result_keeper(const folder_arguments& folder,
                  const trial_config& trial,
                  const iq::reader& recording,
                  slot_index first_slot)
        : d_folder(folder.path,
                   "rx",
                   &trial,
                   folder.force,
                   json_object().add("recording", recording.name())),
          d_trial(trial), d_antennas(recording.info().antennas)
    {
        // Blind acquisition does not give the frame, on which pseudo-random payloads depend.
        if (trial.sync.mode != sync::mode::blind)
            d_scorer.emplace(trial, first_slot);
    }

    void begin(const sync::received_slot& slot)
    {
        const unsigned length = d_trial.carrier.samples_per_slot();
        if (!d_snapshot && slot.first_symbol == 0) {
            d_snapshot.emplace(d_folder / "snapshot",
                               recording_options(d_trial, d_antennas, slot.number));
            d_snapshot_start = slot.number;
        }
        if (d_snapshot && slot.number < d_snapshot_start + snapshot_slots)
            d_snapshot->write(
                { (slot.number - d_snapshot_start) * length, length, slot.antenna, std::nullopt });
    }

    void add(const occasion_result& result, const std::string& line)
    {
        d_folder.add("results", line);
        if (d_scorer)
            d_scorer->add(result);
    }

    void add(const sync::event& event) { d_folder.add("events", to_json(event)); }

    void finish()
    {
        d_folder.flush();
        if (d_snapshot)
            d_snapshot->finish();
        if (d_scorer)
            d_folder.write_scores(to_json(d_scorer->scores()));
    }

private:
    result_folder d_folder;
    const trial_config& d_trial;
    unsigned d_antennas;
    std::optional<scorer> d_scorer;
    std::optional<iq::writer> d_snapshot;
    slot_index d_snapshot_start = 0;
};

class rx_command : public command
{
public:
    std::string name() const override { return "rx"; }
    std::string summary() const override { return "Decode a recording"; }

    std::vector<argument> arguments() override
    {
        std::vector<argument> own = recording_arguments(d_path, d_options);
        own.push_back(option("--sync", "MODE", "aligned, blind or beacon [the trial's, or aligned]",
                             [this](const field& value) {
                                 value.choice(sync::mode_names());
                                 d_trial.assignments.push_back("sync.mode=" + value.text());
                             }));
        own.push_back(first_slot_option(d_first_slot));
        own.push_back(flag("--annotate", "Write the results into the recording's SigMF metadata",
                           d_annotates));
        return d_trial.and_then(d_folder.and_then(own));
    }

    exit_status run() override
    {
        const trial_config trial = d_trial.read_open_loop();
        recording_decoder decoder(trial, d_path, d_options, d_first_slot);
        std::optional<annotation_writer> notes;
        std::optional<result_keeper> keeper;
        if (d_annotates)
            notes.emplace(d_path, trial.carrier, decoder.stream());
        if (!d_folder.path.empty())
            keeper.emplace(d_folder, trial, decoder.stream().recording(), d_first_slot);
        const bool is_live = !decoder.stream().recording().info().can_be_read_again;

        recording_decoder::listeners listeners;
        listeners.on_slot = [&](const sync::received_slot& slot) {
            if (notes)
                notes->begin(slot);
            if (keeper)
                keeper->begin(slot);
        };
        listeners.on_result = [&](const occasion_result& result) {
            const std::string line = to_json(result);
            print_line(line);
            if (is_live)
                std::fflush(stdout);
            if (notes)
                notes->add(result);
            if (keeper)
                keeper->add(result, line);
        };
        listeners.on_event = [&](const sync::event& event) {
            fmt::print(stderr, "{}\n", describe(event, trial.carrier));
            if (keeper)
                keeper->add(event);
        };
        decoder.run(listeners);
        if (notes)
            notes->commit();
        if (keeper)
            keeper->finish();

        std::fflush(stdout);
        fmt::print(stderr, "{} ok, {} dtx, {} crc_fail, {} lost\n",
                   decoder.count(reception_status::ok), decoder.count(reception_status::dtx),
                   decoder.count(reception_status::crc_fail),
                   decoder.count(reception_status::lost));
        for (const auto& warning : decoder.warnings())
            warn(warning);
        return done;
    }

private:
    trial_arguments d_trial;
    folder_arguments d_folder;
    std::string d_path;
    iq::read_options d_options;
    slot_index d_first_slot = 0;
    bool d_annotates = false;
};

const registered<rx_command> registration;

} // namespace
} // namespace gr::nru::app
