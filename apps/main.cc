#include "command.h"
#include "logging.h"
#include "manual.h"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace gr::nru::app {
namespace {

void declare(CLI::App& parser, const argument& argument)
{
    const auto read = [argument](const std::string& text) {
        const std::string long_name = argument.names.substr(argument.names.find(',') + 1);
        argument.read(field(document::scalar(text, long_name)));
    };
    using kind = argument::kind;
    if (argument.type == kind::flag) {
        parser.add_flag_callback(
            argument.names, [read] { read(""); }, argument.help);
        return;
    }
    CLI::Option* option =
        parser.add_option_function<std::string>(argument.names, read, argument.help);
    option->type_name(argument.value_name);
    option->required(argument.type == kind::positional || argument.type == kind::required);
    if (argument.type == kind::repeated)
        option->trigger_on_parse();
}

int run(int argc, char** argv)
{
    CLI::App parser(program_summary, "nru");
    parser.set_version_flag("--version", "nru " NRU_VERSION);
    const auto add_printer = [&](const std::string& flag, std::string (*text)(),
                                 const std::string& help) {
        parser.add_flag_callback(
            flag,
            [text] {
                print_line(text());
                throw CLI::Success();
            },
            help);
    };
    add_printer("--man-page", man_page, "Print the man page and exit");
    add_printer("--bash-completion", bash_completion, "Print the shell completion and exit");
    parser.require_subcommand(0, 1);

    auto& commands = all_commands();
    std::sort(commands.begin(), commands.end(),
              [](const auto& a, const auto& b) { return a->name() < b->name(); });
    for (const auto& command : commands) {
        CLI::App* subcommand = parser.add_subcommand(command->name(), command->summary());
        for (const auto& argument : command->arguments())
            declare(*subcommand, argument);
    }

    try {
        parser.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return parser.exit(error) == 0 ? done : refused;
    }
    for (const auto& command : commands) {
        if (!parser.got_subcommand(command->name()))
            continue;
        const exit_status status = command->run();
        if (std::fflush(stdout) != 0)
            throw std::system_error(errno, std::generic_category(), "standard output");
        return status;
    }
    std::fputs(parser.help().c_str(), stderr);
    return refused;
}

} // namespace
} // namespace gr::nru::app

int main(int argc, char** argv)
{
    using namespace gr::nru;
    app::log_to_standard_error();
    try {
        return app::run(argc, argv);
    } catch (const bad_input& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return app::refused;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "nru: %s\n", error.what());
        return app::failed;
    }
}
