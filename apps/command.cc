#include "command.h"

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace gr::nru::app {

std::vector<std::unique_ptr<command>>& all_commands()
{
    static std::vector<std::unique_ptr<command>> commands;
    return commands;
}

void print_line(std::string_view line)
{
    if (std::fwrite(line.data(), 1, line.size(), stdout) != line.size() ||
        std::fputc('\n', stdout) == EOF)
        throw std::system_error(errno, std::generic_category(), "standard output");
}

void warn(std::string_view message)
{
    std::fprintf(stderr, "nru: warning: %.*s\n", static_cast<int>(message.size()), message.data());
}

} // namespace gr::nru::app
