#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gr::nru::iq {

/// An unbuffered file: what write() has taken survives a kill. A file that cannot be created
/// throws bad_input; a failed write, as on a full disk, throws std::system_error.
class output_file
{
public:
    /// "-" is standard output. Whatever the file held is lost.
    explicit output_file(std::string path);
    output_file(const output_file&) = delete;
    ~output_file();

    void write(std::string_view bytes);
    std::uint64_t size() const { return d_size; }

    /// Waits until the disk has it.
    void sync();

private:
    [[noreturn]] void fail() const;

    std::string d_path;
    int d_descriptor;
    std::uint64_t d_size = 0;
};

/// A file that takes the place of another at commit(), whole or not at all.
class replacement_file
{
public:
    explicit replacement_file(const std::string& path);
    ~replacement_file();

    output_file& draft() { return d_draft; }
    void commit();

private:
    std::string d_path;
    std::string d_draft_path;
    output_file d_draft;
};

} // namespace gr::nru::iq
