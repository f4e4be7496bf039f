#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace gr::nru::iq {

/// How one complex sample is stored: I, then Q. The default is cf32_le.
struct sample_format {
    enum class kind { floating, signed_integer, unsigned_integer };

    kind type = kind::floating;
    /// Of I alone.
    unsigned bits = 32;
    bool big_endian = false;

    unsigned bytes() const { return bits / 4; }
    bool is_integer() const { return type != kind::floating; }

    /// As SigMF spells it, such as "ci16_le".
    std::string name() const;

    bool operator==(const sample_format& other) const
    {
        return type == other.type && bits == other.bits && big_endian == other.big_endian;
    }
    bool operator!=(const sample_format& other) const { return !(*this == other); }
};

constexpr sample_format cf32_le;
constexpr sample_format ci16_le{ sample_format::kind::signed_integer, 16 };

/// Reads SigMF's names, with "_le" optional, and those of UHD and other tools, such as sc16 and
/// fc32. Throws bad_input, whose message opens with `origin`.
sample_format parse_format(std::string_view name, const std::string& origin);

/// What follows the last dot of a file's name, in lower case.
std::string ending_of(const std::string& path);

/// The format that an ending such as ".cf32", ".sc16" or ".cfile" stands for.
std::optional<sample_format> format_of_ending(const std::string& path);

/// Converts `count` values, two for each sample. Integer full scale becomes 1.0.
void to_floats(const sample_format& format, const char* bytes, std::size_t count, float* out);

} // namespace gr::nru::iq
