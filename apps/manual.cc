#include "manual.h"

#include "command.h"

#include <fmt/core.h>

namespace gr::nru::app {
namespace {

using kind = argument::kind;

bool is_positional(const argument& argument)
{
    return argument.type == kind::positional || argument.type == kind::optional_positional;
}

std::string replaced(const std::string& text, char old_letter, const std::string& replacement)
{
    std::string result;
    for (const char letter : text)
        result += letter == old_letter ? replacement : std::string(1, letter);
    return result;
}

std::string roff(const std::string& text)
{
    return "\\&" + replaced(replaced(text, '\\', "\\e"), '-', "\\-");
}

std::string man_section(command& command)
{
    std::string usage = "nru " + command.name();
    std::string details;
    for (const auto& argument : command.arguments()) {
        if (is_positional(argument))
            usage += argument.type == kind::positional ? " " + argument.names
                                                       : " [" + argument.names + "]";
        else if (argument.type == kind::required)
            usage += " " + argument.names.substr(0, argument.names.find(',')) + " " +
                     argument.value_name;
        details += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n",
                               roff(replaced(argument.names, ',', ", ")), roff(argument.value_name),
                               roff(argument.help));
    }
    return fmt::format(".SS {}\n{}.\n{}", roff(usage + " [OPTIONS]"), roff(command.summary()),
                       details);
}

} // namespace

std::string man_page()
{
    std::string commands;
    for (const auto& command : all_commands())
        commands += man_section(*command);
    return fmt::format(R"(.TH NRU 1 "" "gr-nru {}" "User Commands"
.SH NAME
nru \- {}
.SH SYNOPSIS
\fBnru\fR \fICOMMAND\fR [\fIARGUMENTS\fR]
.SH DESCRIPTION
A trial is a YAML file that describes a carrier, its UEs and a channel.
Data goes to standard output as JSON Lines.
Progress, summaries and errors go to standard error.
Defaults are in brackets.
.SH COMMANDS
{}.SH EXIT STATUS
0 when done, 1 when a run or a check failed, 2 for bad input.
.SH FILES
Under the installation's prefix, \fIshare/gr\-nru/examples\fR holds trials, studies and flowgraphs,
and \fIshare/doc/gr\-nru\fR the manual.)",
                       NRU_VERSION, roff(program_summary), commands);
}

std::string bash_completion()
{
    std::string names;
    std::string cases;
    for (const auto& command : all_commands()) {
        names += command->name() + " ";
        cases += "        " + command->name() + ") words='--help";
        for (const auto& argument : command->arguments())
            if (!is_positional(argument))
                cases += " " + replaced(argument.names, ',', " ");
        cases += "' ;;\n";
    }
    return fmt::format(R"(_nru() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words=
    if ((COMP_CWORD == 1)); then
        words='{}--help --version'
    elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --sync ]]; then
        words='aligned blind beacon'
    elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --role ]]; then
        words='ue gnb both'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _nru nru)",
                       names, cases);
}

} // namespace gr::nru::app
