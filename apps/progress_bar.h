#pragma once

#include "command.h"

#include <chrono>

namespace gr::nru::app {

/// One line on standard error that is redrawn in place. It is silent unless that is a terminal.
class progress_bar
{
public:
    progress_bar();
    progress_bar(const progress_bar&) = delete;
    ~progress_bar() { clear(); }

    /// `share` is from 0 to 1.
    void show(double share, std::string_view note);

    /// Call it before writing anything else to the terminal.
    void clear();

private:
    bool d_is_terminal;
    bool d_is_shown = false;
    std::chrono::steady_clock::time_point d_start = std::chrono::steady_clock::now();
};

/// `--threads`, for the commands that simulate.
inline argument threads_option(unsigned& target)
{
    return option("-j,--threads", "N", "Threads; the results do not depend on it [all cores]",
                  integer_into(target, 1, 1024));
}

} // namespace gr::nru::app
