#include "locations.h"
#include "progress_bar.h"
#include "study/output.h"
#include "support/text.h"
#include "trial/result_folder.h"
#include "trial_arguments.h"

#include <algorithm>
#include <cstdio>

namespace gr::nru::app {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t quick_trials = 20;

std::vector<fs::path> ready_made_files()
{
    std::vector<fs::path> files;
    for (const auto& entry : fs::directory_iterator(examples_folder() / "studies"))
        if (entry.path().extension() == ".yaml")
            files.push_back(entry.path());
    std::sort(files.begin(), files.end());
    return files;
}

std::vector<fs::path> files_named(const std::string& name)
{
    std::error_code ignored;
    if (name == "-" || name.find_first_of("/.") != std::string::npos ||
        fs::is_regular_file(name, ignored))
        return { name };
    if (name == "all")
        return ready_made_files();
    std::vector<std::string> names;
    for (const auto& file : ready_made_files()) {
        if (file.stem() == name)
            return { file };
        names.push_back(file.stem());
    }
    const std::string closest = closest_word(name, names);
    throw bad_input(fmt::format(
        "\"{}\" is neither a file nor a study{} The studies are {}", excerpt(name),
        closest.empty() ? "." : "; did you mean " + closest + "?", fmt::join(names, ", ")));
}

void list_studies()
{
    for (const auto& file : ready_made_files()) {
        const document text = document::load(file);
        const node* title = text.root().find("title");
        print_line(fmt::format("{:<20} {}", file.stem().string(), title ? title->text : ""));
    }
    std::fflush(stdout);
    fmt::print(stderr, "\nRun one with nru study NAME, or copy its file from {}\n",
               (examples_folder() / "studies").string());
}

class study_command : public command
{
public:
    std::string name() const override { return "study"; }
    std::string summary() const override { return "Compare proposals with the standard"; }

    std::vector<argument> arguments() override
    {
        return d_folder.and_then({
            { argument::kind::optional_positional, "STUDY", "",
              "A ready-made study, all, or a study's file", text_into(d_name) },
            flag("--list", "List the ready-made studies", d_lists),
            option("--trials", "N", "Occasions at each simulated point [the study's]",
                   integer_into(d_trials, 1, sim::highest_count)),
            flag("--quick", "Only try the file: few occasions, and no warm-up", d_is_quick),
            { argument::kind::repeated, "--set", "KEY=VALUE",
              "Change the base trial, such as seed=2",
              [this](const field& value) { d_overrides.push_back(value.text()); } },
            threads_option(d_threads),
        });
    }

    exit_status run() override
    {
        if (d_lists || d_name.empty()) {
            list_studies();
            return done;
        }
        std::vector<study::config> studies;
        for (const auto& file : files_named(d_name))
            studies.push_back(read(file));
        if (!d_folder.path.empty())
            open_folder(studies);
        if (d_is_quick)
            warn("--quick only tries the file; its simulated figures mean little");
        for (const auto& study : studies) {
            fmt::print(stderr, "\n{}: {}\n", study.name, study.title);
            for (const auto& comparison : study.comparisons)
                compare(study, comparison);
        }
        return done;
    }

private:
    study::config read(const fs::path& file) const
    {
        study::config study = study::read_study(document::load(file), d_overrides);
        for (auto& comparison : study.comparisons) {
            study::method& how = comparison.method;
            how.trials = d_trials.value_or(d_is_quick ? quick_trials : how.trials);
            how.warms_up = !d_is_quick;
        }
        return study;
    }

    void open_folder(const std::vector<study::config>& studies)
    {
        std::vector<json_object> described(studies.size());
        std::transform(studies.begin(), studies.end(), described.begin(), study::describe);
        const trial_config& first = studies[0].comparisons[0].variants[0].trials[0];
        json_object details;
        details.add("quick", d_is_quick).add("overrides", d_overrides).add("studies", described);
        d_kept.emplace(d_folder.path, "study", &first, d_folder.force, details);
    }

    void compare(const study::config& study, const study::comparison& comparison)
    {
        progress_bar bar;
        double finished = 0;
        const auto outcomes = study::measure(comparison, d_threads, [&] {
            bar.show(++finished / comparison.points(), excerpt(comparison.title));
        });
        bar.clear();
        const auto lines = to_json(study, comparison, outcomes);
        if (d_kept) {
            for (const auto& line : lines)
                d_kept->add("points", line);
            d_kept->flush();
        }
        for (const auto& line : lines)
            print_line(line);
        std::fflush(stdout);
        fmt::print(stderr, "\n{}", to_table(comparison, outcomes));
    }

    std::string d_name;
    bool d_lists = false;
    std::optional<std::uint64_t> d_trials;
    bool d_is_quick = false;
    std::vector<std::string> d_overrides;
    unsigned d_threads = sim::available_threads();
    folder_arguments d_folder;
    std::optional<result_folder> d_kept;
};

const registered<study_command> registration;

} // namespace
} // namespace gr::nru::app
