#pragma once

#include <filesystem>
#include <string>

namespace gr::nru::iq {

inline std::string meta_path(const std::string& stem) { return stem + ".sigmf-meta"; }
inline std::string data_path(const std::string& stem) { return stem + ".sigmf-data"; }

/// The path without the ending of either file of a SigMF pair.
inline std::string sigmf_stem(const std::string& path)
{
    const std::string stem = path.substr(0, path.rfind('.'));
    return path == meta_path(stem) || path == data_path(stem) ? stem : path;
}

/// The entry of core:extensions that declares the `nru:` fields.
constexpr auto nru_extension = R"({"name": "nru", "version": "1.0.0", "optional": true})";

/// Our core:recorder and core:generator.
constexpr auto program_name = "gr-nru";

} // namespace gr::nru::iq
