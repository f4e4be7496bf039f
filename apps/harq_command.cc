#include "command.h"

#include "harq/script.h"

namespace gr::nru::app {
namespace {

class harq_command : public command
{
public:
    std::string name() const override { return "harq"; }
    std::string summary() const override
    {
        return "Replay the DCIs that a UE detects, and print its HARQ-ACK codebooks";
    }

    std::vector<argument> arguments() override
    {
        argument set = overrides(d_overrides);
        set.help = "Override a key of the script, such as harq.variants.cbg_order=by_cbg";
        return { positional("SCRIPT", "The script, in YAML or JSON; - is standard input", d_path),
                 flag("--explain", "Say what each bit stands for, or why it is padding", d_explain),
                 set };
    }

    exit_status run() override
    {
        document script = harq::load_script(d_path);
        for (const auto& assignment : d_overrides)
            script.set(assignment);
        for (const auto& warning : harq::replay_script(script, d_explain, print_line))
            warn(warning);
        return done;
    }

private:
    std::string d_path;
    bool d_explain = false;
    std::vector<std::string> d_overrides;
};

const registered<harq_command> registration;

} // namespace
} // namespace gr::nru::app
