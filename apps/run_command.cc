#include "blocks/loopback.h"
#include "interruption.h"
#include "progress_bar.h"
#include "trial_arguments.h"

namespace gr::nru::app {
namespace {

class run_command : public command
{
public:
    std::string name() const override { return "run"; }
    std::string summary() const override
    {
        return "Run the whole chain through the blocks and the emulated channel";
    }

    std::vector<argument> arguments() override
    {
        return d_trial.and_then(d_folder.and_then(
            { option("--slots", "N", "How many slots [the trial's]", [this](const field& value) {
                d_trial.assignments.push_back(fmt::format("slots={}", value.integer(1, max_slot)));
            }) }));
    }

    exit_status run() override
    {
        const trial trial = as_simulated(trial::load(d_trial.path, d_trial.assignments));
        std::optional<result_folder> folder;
        if (!d_folder.path.empty())
            folder.emplace(d_folder.path, "run", &trial.config(), d_folder.force);
        loopback chain(trial, folder ? &*folder : nullptr);

        catch_interruptions();
        progress_bar bar;
        const auto start = std::chrono::steady_clock::now();
        chain.run([&] {
            bar.show(1.0 * chain.progress() / trial.slots(),
                     fmt::format("slot {}", chain.progress()));
            return !is_interrupted();
        });
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
        bar.clear();

        const auto scores = chain.board().scores();
        if (folder)
            folder->write_scores(scores);
        for (const auto& line : scores)
            print_line(line);
        std::fflush(stdout);
        const double seconds = chain.progress() * trial.config().carrier.slot_seconds();
        fmt::print(stderr, "{}{} slots{}, at {:.1f} times real time\n", chain.board().table(),
                   chain.progress(), is_interrupted() ? " before the interruption" : "",
                   seconds / elapsed.count());
        return is_interrupted() ? failed : done;
    }

private:
    trial_arguments d_trial;
    folder_arguments d_folder;
};

const registered<run_command> registration;

} // namespace
} // namespace gr::nru::app
