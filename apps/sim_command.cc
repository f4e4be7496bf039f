#include "progress_bar.h"
#include "sim/interval.h"
#include "sim/sweep_folder.h"
#include "support/text.h"
#include "trial_arguments.h"

#include <cstdio>

namespace gr::nru::app {
namespace {

std::string percent(std::optional<double> rate)
{
    return rate ? fmt::format("{:.3g} %", 100 * *rate) : "-";
}

/// The table for people: the rate that stops, with its interval, and the other main rates.
class sweep_table
{
public:
    sweep_table(const sim::sweep& points, const sim::campaign& work, const std::string& rate)
        : d_points(points), d_work(work), d_rate(sim::rate_named(rate))
    {
        std::vector<std::string> names = { "ack_missed", "nack_to_ack", "dtx_to_ack" };
        const trial_config& first = work.trial(0);
        if (std::any_of(first.ues.begin(), first.ues.end(), [](auto& ue) { return ue.pusch; }))
            names.emplace_back("throughput");
        if (first.lbt.type != access::access_type::none)
            names.emplace_back("lbt_blocked");
        for (const auto& name : names)
            d_others.push_back(&sim::rate_named(name == rate ? "bler" : name));
        for (const auto& [key, values] : points.axes()) {
            d_headings.push_back(key.substr(key.rfind('.') + 1));
            d_widths.push_back(d_headings.back().size());
            for (const auto& value : values)
                d_widths.back() = std::max(d_widths.back(), value.size());
        }
    }

    void print_heading() const
    {
        std::vector<std::string> others;
        for (const auto* rate : d_others)
            others.emplace_back(rate->name);
        print(d_headings, { "rnti", "channel", "trials", d_rate.name, "95 % interval" }, others);
    }

    void print_point(std::size_t point) const
    {
        const sim::point_result& result = d_work.result(point);
        for (const score& score : result.scores) {
            std::vector<std::string> others;
            for (const auto* rate : d_others)
                others.push_back(percent(rate_of(score, *rate)));
            const auto bounds = sim::interval_of(score, d_rate);
            print(d_points.values_at(point),
                  { std::to_string(score.rnti), to_string(score.channel),
                    std::to_string(result.trials), percent(rate_of(score, d_rate)),
                    bounds ? fmt::format("{:.3g} to {}", 100 * bounds->low, percent(bounds->high))
                           : "-" },
                  others);
        }
    }

private:
    void print(const std::vector<std::string>& swept,
               const std::array<std::string, 5>& main,
               const std::vector<std::string>& others) const
    {
        std::string row;
        for (unsigned i = 0; i < swept.size(); ++i)
            row += fmt::format("{:>{}} ", swept[i], d_widths[i]);
        fmt::print(stderr, "{}{:>5} {:<7} {:>8} {:>11} {:>20} {:>11}\n", row, main[0], main[1],
                   main[2], main[3], main[4], fmt::join(others, " "));
    }

    const sim::sweep& d_points;
    const sim::campaign& d_work;
    const rate_definition& d_rate;
    std::vector<const rate_definition*> d_others;
    std::vector<std::string> d_headings;
    std::vector<std::size_t> d_widths;
};

sim::axis read_axis(const field& value)
{
    const std::string& text = value.text();
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos)
        value.fail(fmt::format("\"{}\" is not allowed; expected KEY=VALUES, such as "
                               "channel.doppler_hz=10,100",
                               excerpt(text)));
    return { text.substr(0, equals), sim::read_values(text.substr(equals + 1), "--sweep") };
}

class sim_command : public command
{
public:
    std::string name() const override { return "sim"; }
    std::string summary() const override
    {
        return "Simulate error rates against SNR or any other key";
    }

    std::vector<argument> arguments() override
    {
        return d_trial.and_then(d_folder.and_then({
            option(
                "--snr", "FROM:STEP:TO", "SNRs in dB; also one, or a list [the trial's]",
                [this](const field& value) { d_snrs = sim::read_values(value.text(), "--snr"); }),
            { argument::kind::repeated, "--sweep", "KEY=VALUES",
              "Sweep a key of the trial, such as channel.model=tdla30,tdlc300",
              [this](const field& value) { d_axes.push_back(read_axis(value)); } },
            option("--errors", "N",
                   fmt::format("End a point at this many errors [{}]", d_rule.errors),
                   integer_into(d_rule.errors, 1, sim::highest_count)),
            option("--max-trials", "N",
                   fmt::format("End a point after this many occasions [{}]", d_rule.max_trials),
                   integer_into(d_rule.max_trials, 1, sim::highest_count)),
            option("--stop-on", "RATE",
                   fmt::format("The rate whose errors are counted [{}]", d_rule.rate),
                   text_into(d_rule.rate)),
            threads_option(d_threads),
        }));
    }

    exit_status run() override
    {
        if (!d_snrs.empty())
            d_axes.push_back({ sim::snr_key, d_snrs });
        const sim::sweep points(d_axes);
        sim::campaign work(points.trials(d_trial.text()), d_rule);
        std::optional<sim::sweep_folder> folder;
        if (!d_folder.path.empty())
            folder.emplace(d_folder.path, points, work, d_folder.force);
        if (folder && folder->resumed_batches() > 0)
            fmt::print(stderr, "{}: resuming after {} batches\n", d_folder.path,
                       folder->resumed_batches());
        simulate(points, work, folder);
        return done;
    }

private:
    void simulate(const sim::sweep& points,
                  sim::campaign& work,
                  std::optional<sim::sweep_folder>& folder) const
    {
        const sweep_table table(points, work, d_rule.rate);
        progress_bar bar;
        std::size_t reported = 0;
        const auto report = [&] {
            for (; reported < work.finished_points(); ++reported) {
                bar.clear();
                for (const auto& line : points.lines(work, reported))
                    print_line(line);
                std::fflush(stdout);
                table.print_point(reported);
            }
            bar.show(work.progress(), fmt::format("{} of {} points", reported, work.size()));
        };

        table.print_heading();
        report();
        sim::run(work, d_threads, [&](const sim::task& batch, const std::vector<score>& scores) {
            if (folder)
                folder->add_batch(batch, scores);
            report();
        });
    }

    trial_arguments d_trial;
    folder_arguments d_folder;
    std::vector<std::string> d_snrs;
    std::vector<sim::axis> d_axes;
    sim::stopping_rule d_rule;
    unsigned d_threads = sim::available_threads();
};

const registered<sim_command> registration;

} // namespace
} // namespace gr::nru::app
