#include "common/files.h"

#include <cstdlib>
#include <fstream>

namespace gr::nru::test {

std::filesystem::path source_path(const std::string& relative)
{
    return std::filesystem::path(NRU_SOURCE_DIR) / relative;
}

std::filesystem::path shared_path(const std::string& relative)
{
    return source_path("../shared") / relative;
}

std::vector<nlohmann::json> read_json_lines(const std::filesystem::path& path)
{
    std::ifstream file(path);
    if (!file)
        throw std::runtime_error("cannot read " + path.string());
    std::vector<nlohmann::json> lines;
    for (std::string line; std::getline(file, line);)
        lines.push_back(nlohmann::json::parse(line));
    return lines;
}

scratch_folder::scratch_folder()
{
    std::string name = std::filesystem::temp_directory_path() / "nru-test-XXXXXX";
    if (mkdtemp(name.data()) == nullptr)
        throw std::runtime_error("cannot create " + name);
    d_path = name;
}

scratch_folder::~scratch_folder()
{
    std::error_code ignored;
    std::filesystem::remove_all(d_path, ignored);
}

std::string scratch_folder::write(const std::string& name, std::string_view bytes) const
{
    std::ofstream(d_path / name, std::ios::binary) << bytes;
    return d_path / name;
}

} // namespace gr::nru::test
