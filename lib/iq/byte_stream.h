#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace gr::nru::iq {

/// Bytes that are read once, in order, so that a pipe serves as well as a file.
class byte_stream
{
public:
    virtual ~byte_stream() = default;

    /// The whole length, where it is known ahead.
    virtual std::optional<std::uint64_t> size() const = 0;

    std::uint64_t position() const { return d_position; }

    /// Waits for a multiple of `unit` bytes, at most `count`. Only the end leaves a part of a unit.
    std::size_t read(char* out, std::size_t count, std::size_t unit);

    // These three stop early only at the end.
    std::string_view peek(std::size_t count);
    std::string take(std::size_t count);
    void skip(std::uint64_t count);

private:
    /// At least one byte, or none at the end.
    virtual std::size_t fetch(char* out, std::size_t count) = 0;

    std::string d_peeked;
    std::uint64_t d_position = 0;
};

/// "-" is standard input. Throws bad_input, as does a failed read.
std::unique_ptr<byte_stream> open_file(const std::string& path);

bool file_exists(const std::string& path);

} // namespace gr::nru::iq
