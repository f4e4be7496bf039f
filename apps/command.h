#pragma once

#include "support/field.h"

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace gr::nru::app {

enum exit_status { done = 0, failed = 1, refused = 2 };

/// Reads a flag's value, with the same checks and messages as a key of a trial.
using value_reader = std::function<void(const field&)>;

/// What a command takes. The parser, the man page and the shell completion are made from it.
struct argument {
    enum class kind { positional, optional_positional, required, optional, repeated, flag };

    kind type;
    /// "TRIAL", "--slots" or "-o,--output".
    std::string names;
    std::string value_name;
    std::string help;
    value_reader read;
};

inline value_reader text_into(std::string& target)
{
    return [&target](const field& value) { target = value.text(); };
}

template <typename Target>
value_reader integer_into(Target& target, std::int64_t min, std::int64_t max)
{
    return [&target, min, max](const field& value) { target = value.integer(min, max); };
}

inline argument positional(std::string name, std::string help, std::string& target)
{
    return { argument::kind::positional, std::move(name), "", std::move(help), text_into(target) };
}

inline argument
option(std::string names, std::string value_name, std::string help, value_reader read)
{
    return { argument::kind::optional, std::move(names), std::move(value_name), std::move(help),
             std::move(read) };
}

inline argument required(argument option)
{
    option.type = argument::kind::required;
    return option;
}

inline argument flag(std::string names, std::string help, bool& target)
{
    return { argument::kind::flag, std::move(names), "", std::move(help),
             [&target](const field&) { target = true; } };
}

/// `--set KEY=VALUE`, any number of times.
inline argument overrides(std::vector<std::string>& target)
{
    return { argument::kind::repeated, "--set", "KEY=VALUE",
             "Override a key of the file, such as carrier.cell_id=7",
             [&target](const field& value) { target.push_back(value.text()); } };
}

/// One subcommand of `nru`. Data goes to standard output, everything else to standard error.
/// A bad_input that leaves run() ends the program with `refused`, any other error with `failed`.
class command
{
public:
    virtual ~command() = default;

    virtual std::string name() const = 0;
    virtual std::string summary() const = 0;
    virtual std::vector<argument> arguments() = 0;
    virtual exit_status run() = 0;
};

/// Every command.
std::vector<std::unique_ptr<command>>& all_commands();

/// Each command's file defines one of these at namespace scope.
template <typename Command>
struct registered {
    registered() { all_commands().push_back(std::make_unique<Command>()); }
};

/// Writes one line of data to standard output. Throws if it cannot.
void print_line(std::string_view line);

/// Writes "nru: warning: ..." to standard error.
void warn(std::string_view message);

} // namespace gr::nru::app
