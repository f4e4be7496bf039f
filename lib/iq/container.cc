#include "iq/container.h"

#include "iq/sigmf_names.h"
#include "support/error.h"

namespace gr::nru::iq {
namespace {

bool has_bytes_at(byte_stream& bytes, std::size_t offset, std::string_view expected)
{
    const std::string_view start = bytes.peek(offset + expected.size());
    return start.size() > offset && start.substr(offset) == expected;
}

bool is_sigmf_pair(const std::string& path, bool format_is_given)
{
    const std::string stem = sigmf_stem(path);
    if (file_exists(meta_path(stem)))
        return stem != path || !file_exists(path) || std::filesystem::is_directory(path);
    if (path == data_path(stem) && file_exists(path) && !format_is_given)
        throw bad_input(path + ": its metadata, " + meta_path(stem) +
                        ", is missing; give --format to read it as raw samples");
    return path == meta_path(stem);
}

bool is_archive(const std::string& path, byte_stream& bytes)
{
    const std::string ending = ending_of(path);
    const bool is_packed = ending_of(std::filesystem::path(path).stem()) == "sigmf" &&
                           (ending == "gz" || ending == "xz" || ending == "zip");
    return ending == "sigmf" || is_packed || has_bytes_at(bytes, 257, "ustar");
}

} // namespace

std::unique_ptr<container>
open_container(const std::string& path, const std::string& name, bool format_is_given)
{
    if (path != "-" && is_sigmf_pair(path, format_is_given))
        return open_sigmf_pair(sigmf_stem(path));

    auto data = open_file(path);
    if (starts_with_file_meta_header(*data)) {
        if (ending_of(path) == "hdr")
            return open_file_meta(open_file(std::filesystem::path(path).replace_extension()),
                                  std::move(data), name);
        return open_file_meta(std::move(data), nullptr, name);
    }
    if (path != "-" && file_exists(path + ".hdr")) {
        auto headers = open_file(path + ".hdr");
        if (starts_with_file_meta_header(*headers))
            return open_file_meta(std::move(data), std::move(headers), name + ".hdr");
    }
    if (has_bytes_at(*data, 8, "WAVE") || (ending_of(path) == "wav" && !format_is_given))
        return open_wav(std::move(data), name);
    if (is_archive(path, *data)) {
        if (path == "-" || !data->size())
            throw bad_input(name + ": an archive cannot be read from a pipe; give its path");
        return open_sigmf_archive(path);
    }
    auto raw = std::make_unique<single_segment>();
    raw->data = std::move(data);
    return raw;
}

} // namespace gr::nru::iq
