#include "trial/recording_sensor.h"
#include "trial_arguments.h"

#include <fmt/core.h>

namespace gr::nru::app {
namespace {

class lbt_command : public command
{
public:
    std::string name() const override { return "lbt"; }
    std::string summary() const override
    {
        return "Run channel access against a recording that starts at slot 0";
    }

    std::vector<argument> arguments() override
    {
        std::vector<argument> own = recording_arguments(d_path, d_options);
        own.push_back(
            flag("--busy", "Print the busy intervals instead of the decisions", d_prints_busy));
        return d_trial.and_then(own);
    }

    exit_status run() override
    {
        const trial_config trial = d_trial.read_open_loop();
        if (!d_prints_busy && trial.lbt.type == access::access_type::none)
            warn("lbt.type is none, so every occasion passes");
        recording_sensor sensor(trial, d_path, d_options);
        std::uint64_t lines = 0;
        std::uint64_t granted = 0;
        if (d_prints_busy) {
            sensor.find_busy_intervals([&](const access::busy_interval& interval) {
                print_line(to_json(interval));
                ++lines;
            });
            fmt::print(stderr, "{} busy intervals above {:.1f} dBm\n", lines,
                       trial.lbt.threshold_dbm);
        } else {
            sensor.decide_on_occasions([&](const gate_decision& made) {
                print_line(to_json(made));
                ++lines;
                granted += made.decision.granted();
            });
            fmt::print(stderr, "{} of {} occasions pass\n", granted, lines);
        }
        for (const auto& warning : sensor.warnings())
            warn(warning);
        return done;
    }

private:
    trial_arguments d_trial;
    std::string d_path;
    iq::read_options d_options;
    bool d_prints_busy = false;
};

const registered<lbt_command> registration;

} // namespace
} // namespace gr::nru::app
