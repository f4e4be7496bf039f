#include "iq/byte_stream.h"

#include "support/error.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace gr::nru::iq {
namespace {

class file_stream final : public byte_stream
{
public:
    explicit file_stream(const std::string& path)
        : d_path(path),
          d_descriptor(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC))
    {
        if (d_descriptor < 0)
            fail();
    }
    file_stream(const file_stream&) = delete;
    ~file_stream() override { close(d_descriptor); }

    std::optional<std::uint64_t> size() const override
    {
        struct stat status = {};
        if (fstat(d_descriptor, &status) != 0 || !S_ISREG(status.st_mode))
            return std::nullopt;
        return status.st_size;
    }

private:
    std::size_t fetch(char* out, std::size_t count) override
    {
        const ssize_t got = TEMP_FAILURE_RETRY(::read(d_descriptor, out, count));
        if (got < 0)
            fail();
        return got;
    }

    [[noreturn]] void fail() const
    {
        throw bad_input(fmt::format("{}: cannot be read: {}", d_path, std::strerror(errno)));
    }

    std::string d_path;
    int d_descriptor;
};

} // namespace

std::size_t byte_stream::read(char* out, std::size_t count, std::size_t unit)
{
    std::size_t done = d_peeked.copy(out, count);
    d_peeked.erase(0, done);
    while (done < count && (done == 0 || done % unit != 0)) {
        const std::size_t got = fetch(out + done, count - done);
        if (got == 0)
            break;
        done += got;
    }
    d_position += done;
    return done;
}

std::string_view byte_stream::peek(std::size_t count)
{
    while (d_peeked.size() < count) {
        const std::size_t held = d_peeked.size();
        d_peeked.resize(std::min(count, held + 65536));
        d_peeked.resize(held + fetch(d_peeked.data() + held, d_peeked.size() - held));
        if (d_peeked.size() == held)
            break;
    }
    return std::string_view(d_peeked).substr(0, count);
}

std::string byte_stream::take(std::size_t count)
{
    std::string bytes(peek(count));
    d_peeked.erase(0, bytes.size());
    d_position += bytes.size();
    return bytes;
}

void byte_stream::skip(std::uint64_t count)
{
    while (const std::size_t got = take(std::min<std::uint64_t>(count, 65536)).size())
        count -= got;
}

std::unique_ptr<byte_stream> open_file(const std::string& path)
{
    return std::make_unique<file_stream>(path);
}

bool file_exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

} // namespace gr::nru::iq
