#include "progress_bar.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

namespace gr::nru::app {
namespace {

constexpr auto erase_line = "\r\x1b[K";

} // namespace

progress_bar::progress_bar() : d_is_terminal(isatty(STDERR_FILENO) != 0) {}

void progress_bar::show(double share, std::string_view note)
{
    if (!d_is_terminal)
        return;
    constexpr unsigned width = 24;
    const auto elapsed = std::chrono::steady_clock::now() - d_start;
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(elapsed).count();
    fmt::print(stderr, "{}[{:<{}}] {:3.0f} % {}:{:02}  {:.36}", erase_line,
               std::string(static_cast<unsigned>(share * width), '#'), width, 100 * share,
               seconds / 60, seconds % 60, note);
    d_is_shown = true;
}

void progress_bar::clear()
{
    if (std::exchange(d_is_shown, false))
        std::fputs(erase_line, stderr);
}

} // namespace gr::nru::app
