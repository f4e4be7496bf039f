#include "iq/output_file.h"

#include "support/error.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

namespace gr::nru::iq {

namespace fs = std::filesystem;

output_file::output_file(std::string path)
    : d_path(std::move(path)),
      d_descriptor(d_path == "-"
                       ? dup(STDOUT_FILENO)
                       : open(d_path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666))
{
    if (d_descriptor < 0 && errno == ENOSPC)
        fail();
    if (d_descriptor < 0)
        throw bad_input(fmt::format("{}: cannot be written: {}", d_path, std::strerror(errno)));
}

output_file::~output_file() { close(d_descriptor); }

void output_file::write(std::string_view bytes)
{
    while (!bytes.empty()) {
        const ssize_t done = TEMP_FAILURE_RETRY(::write(d_descriptor, bytes.data(), bytes.size()));
        if (done < 0)
            fail();
        bytes.remove_prefix(done);
        d_size += done;
    }
}

void output_file::sync()
{
    if (fsync(d_descriptor) != 0)
        fail();
}

void output_file::fail() const
{
    const int error = errno;
    throw std::system_error(error, std::generic_category(), d_path + ": cannot be written");
}

replacement_file::replacement_file(const std::string& path)
    : d_path(fs::is_symlink(path) ? fs::weakly_canonical(path).string() : path),
      d_draft_path(fmt::format("{}.{}.tmp", d_path, getpid())), d_draft(d_draft_path)
{
}

replacement_file::~replacement_file() { unlink(d_draft_path.c_str()); }

void replacement_file::commit()
{
    std::error_code ignored; // some file systems have no permissions
    if (const auto old = fs::status(d_path, ignored); fs::exists(old))
        fs::permissions(d_draft_path, old.permissions(), ignored);
    fs::rename(d_draft_path, d_path);
}

} // namespace gr::nru::iq
