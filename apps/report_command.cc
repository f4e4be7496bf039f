#include "command.h"
#include "locations.h"

#include <unistd.h>

#include <cstdlib>
#include <system_error>

namespace gr::nru::app {
namespace {

/// Puts this program's own Python package first, and keeps the working folder off the path.
void set_python_path()
{
    std::string path = python_folder();
    if (const char* further = std::getenv("PYTHONPATH"); further != nullptr && *further != '\0')
        path.append(":").append(further);
    setenv("PYTHONPATH", path.c_str(), 1);
    setenv("PYTHONSAFEPATH", "1", 1);
}

class report_command : public command
{
public:
    std::string name() const override { return "report"; }
    std::string summary() const override { return "Turn a result folder into a web page"; }

    std::vector<argument> arguments() override
    {
        return { positional("DIR", "A folder that another command made with -o", d_folder),
                 flag("--force", "Replace files that an earlier report did not write", d_forces) };
    }

    exit_status run() override
    {
        set_python_path();
        const std::string python = python_interpreter();
        std::vector<const char*> words = { python.c_str(), "-m", "gnuradio.nru.report" };
        if (d_forces)
            words.push_back("--force");
        words.insert(words.end(), { "--", d_folder.c_str(), nullptr });
        execv(python.c_str(), const_cast<char* const*>(words.data()));
        throw std::system_error(errno, std::generic_category(), python);
    }

private:
    std::string d_folder;
    bool d_forces = false;
};

const registered<report_command> registration;

} // namespace
} // namespace gr::nru::app
