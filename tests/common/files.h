#pragma once

#include <nlohmann/json.hpp>

#include <filesystem>
#include <vector>

namespace gr::nru::test {

/// A path in the checkout.
std::filesystem::path source_path(const std::string& relative);

/// A path in ../shared, which holds outside data and may be absent.
std::filesystem::path shared_path(const std::string& relative);

std::vector<nlohmann::json> read_json_lines(const std::filesystem::path& path);

/// A new folder, removed with its contents at the end of the scope.
class scratch_folder
{
public:
    scratch_folder();
    scratch_folder(const scratch_folder&) = delete;
    scratch_folder& operator=(const scratch_folder&) = delete;
    ~scratch_folder();

    std::string operator/(const std::string& name) const { return d_path / name; }

    /// Writes a file and returns its path.
    std::string write(const std::string& name, std::string_view bytes) const;

private:
    std::filesystem::path d_path;
};

} // namespace gr::nru::test

#define SKIP_WITHOUT(path)                                                                         \
    if (!std::filesystem::exists(path))                                                            \
    GTEST_SKIP() << (path) << " is absent"
