#include "progress_bar.h"
#include "sim/conformance.h"
#include "trial/result_folder.h"
#include "trial_arguments.h"

#include <cstdio>

namespace gr::nru::app {
namespace {

constexpr auto layout = "{:<6}  {:<34} {:>3}  {:<17} {:>8} {:>8} {:>6} {:>6} {:>10}  {}";

std::string decibels(std::optional<double> value)
{
    return value ? fmt::format("{:.1f}", *value) : "-";
}

std::string to_row(const sim::conformance_result& result)
{
    const sim::conformance_case& test = result.test;
    const auto dtx = result.dtx_to_ack();
    const char* verdict = !result.passed()                 ? "MISS"
                          : result.meets_target() == false ? "pass, short of the target"
                                                           : "pass";
    return fmt::format(layout, test.clause, test.description, test.scs_khz,
                       fmt::format("{} {:g} %", test.asked.rate, 100 * test.asked.limit),
                       decibels(test.required_snr_db),
                       result.measured ? decibels(result.measured->snr_db) : "-",
                       decibels(result.margin_db()), decibels(test.target_snr_db),
                       dtx ? fmt::format("{:.2f} %", 100 * *dtx) : "-", verdict);
}

class conformance_command : public command
{
public:
    std::string name() const override { return "conformance"; }
    std::string summary() const override { return "Run the receiver tests of TS 38.104"; }

    std::vector<argument> arguments() override
    {
        return d_folder.and_then({
            flag("--json", "Print JSON Lines instead of a table", d_prints_json),
            option("--only", "TEXT", "Only a clause, or tests with these words: \"8.3.8, 30 kHz\"",
                   text_into(d_only)),
            { argument::kind::repeated, "--set", "KEY=VALUE",
              "Change every test's trial, such as channel.model=tdlc300",
              [this](const field& value) { d_overrides.push_back(value.text()); } },
            threads_option(d_threads),
        });
    }

    exit_status run() override
    {
        const auto tests = sim::select_cases(d_only);
        sim::conformance_runner runner(d_overrides, d_threads);
        for (const auto& test : tests) // so that bad input is refused before any work
            runner.trial_of(test);
        if (!d_folder.path.empty())
            d_kept.emplace(d_folder.path, "conformance", nullptr, d_folder.force,
                           json_object().add("only", d_only).add("overrides", d_overrides));
        if (!d_overrides.empty())
            warn("--set changes the tests; they may no longer be those of TS 38.104");
        if (!d_prints_json)
            print_line(fmt::format(layout, "clause", "test", "kHz", "metric", "required",
                                   "measured", "margin", "target", "DTX to ACK", "result"));

        const std::size_t passed = run_all(tests, runner);
        fmt::print(stderr, "{} of {} tests passed\n", passed, tests.size());
        return passed == tests.size() ? done : failed;
    }

private:
    /// Returns how many passed.
    std::size_t run_all(const std::vector<sim::conformance_case>& tests,
                        sim::conformance_runner& runner)
    {
        progress_bar bar;
        std::size_t passed = 0;
        for (std::size_t i = 0; i < tests.size(); ++i) {
            bar.show(static_cast<double>(i) / tests.size(),
                     tests[i].clause + " " + tests[i].description);
            const auto result =
                runner.run(tests[i], [this](const std::string& line) { keep("points", line); });
            bar.clear();
            print_line(d_prints_json ? to_json(result) : to_row(result));
            std::fflush(stdout);
            keep("results", to_json(result));
            passed += result.passed();
        }
        return passed;
    }

    void keep(const std::string& file, const std::string& line)
    {
        if (!d_kept)
            return;
        d_kept->add(file, line);
        d_kept->flush();
    }

    folder_arguments d_folder;
    std::optional<result_folder> d_kept;
    bool d_prints_json = false;
    std::string d_only;
    std::vector<std::string> d_overrides;
    unsigned d_threads = sim::available_threads();
};

const registered<conformance_command> registration;

} // namespace
} // namespace gr::nru::app
