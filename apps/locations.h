#pragma once

#include <filesystem>

namespace gr::nru::app {

// Found from the program's own place, so a build folder and an installation under any prefix both
// work, also after being moved. Each throws std::runtime_error if its part is not there.

/// The folder above the program's: the prefix, or the build folder.
std::filesystem::path program_root();

std::filesystem::path examples_folder();

/// What PYTHONPATH needs for `from gnuradio import nru`.
std::filesystem::path python_folder();

/// GNU Radio's Python, which need not be the one on the path.
std::filesystem::path python_interpreter();

std::filesystem::path uhd_module();
std::filesystem::path emulated_usrp_plugin();

} // namespace gr::nru::app
