#include "trial/explanation.h"
#include "trial_arguments.h"

namespace gr::nru::app {
namespace {

class check_command : public command
{
public:
    std::string name() const override { return "check"; }
    std::string summary() const override { return "Validate a trial and explain it"; }

    std::vector<argument> arguments() override
    {
        return d_trial.and_then(
            { flag("--json", "Print a line for each UE and channel", d_prints_json),
              option("--psd-limit", "DBM", "The most power allowed in any 1 MHz [10]",
                     [this](const field& value) { d_psd_limit_dbm = value.number(-100, 100); }) });
    }

    exit_status run() override
    {
        const trial_config trial = d_trial.read();
        const auto channels = summarise_channels(trial, d_psd_limit_dbm);
        if (!d_prints_json) {
            print_line(explain(trial, channels));
            return done;
        }
        for (const auto& channel : channels)
            print_line(to_json(channel));
        return done;
    }

private:
    trial_arguments d_trial;
    bool d_prints_json = false;
    double d_psd_limit_dbm = default_psd_limit_dbm;
};

const registered<check_command> registration;

} // namespace
} // namespace gr::nru::app
