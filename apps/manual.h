#pragma once

#include <string>

namespace gr::nru::app {

constexpr auto program_summary =
    "Test the 5G NR-U uplink in simulation, on recordings and over the air";

/// Both are made from the commands' own descriptions, so they cannot fall behind.
std::string man_page();
std::string bash_completion();

} // namespace gr::nru::app
