#include "support/text.h"

#include "support/error.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>
#include <numeric>
#include <optional>

namespace gr::nru {
namespace {

using namespace std::string_view_literals;

bool starts_with(std::string_view text, std::string_view prefix)
{
    return text.substr(0, prefix.size()) == prefix;
}

/// The encoding of wide text, or null.
const char* wide_encoding(std::string_view bytes)
{
    if (starts_with(bytes, "\xff\xfe\0\0"sv))
        return "UTF-32LE";
    if (starts_with(bytes, "\0\0\xfe\xff"sv))
        return "UTF-32BE";
    if (starts_with(bytes, "\xff\xfe") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
        return "UTF-16LE";
    if (starts_with(bytes, "\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
        return "UTF-16BE";
    return nullptr;
}

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding)
{
    std::string text(2 * bytes.size(), '\0');
    char* in = const_cast<char*>(bytes.data());
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left != 0)
        return std::nullopt;
    text.resize(text.size() - out_left);
    return text;
}

std::string replace_non_ascii(std::string_view bytes)
{
    std::string text;
    for (const char byte : bytes) {
        if (static_cast<unsigned char>(byte) < 0x80)
            text += byte;
        else
            text += "\xef\xbf\xbd";
    }
    return text;
}

std::size_t edit_distance(std::string_view a, std::string_view b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 0; i < a.size(); ++i) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
            const std::size_t replaced = diagonal + (a[i] != b[j]);
            diagonal = row[j + 1];
            row[j + 1] = std::min({ replaced, row[j] + 1, diagonal + 1 });
        }
    }
    return row.back();
}

} // namespace

std::string read_file(const std::string& path, std::size_t max_bytes)
{
    const auto cannot_read = [&] {
        return bad_input(fmt::format("{}: cannot be read: {}", path, std::strerror(errno)));
    };
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
        path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
    std::FILE* file = path == "-" ? stdin : opened.get();
    if (file == nullptr)
        throw cannot_read();

    std::string bytes;
    std::array<char, 16384> chunk{};
    while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file)) {
        bytes.append(chunk.data(), count);
        if (bytes.size() > max_bytes)
            throw bad_input(fmt::format("{}: longer than the limit of {} bytes", path, max_bytes));
    }
    if (std::ferror(file))
        throw cannot_read();
    return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name)
{
    const char* wide = wide_encoding(bytes);
    auto decoded = to_utf8(bytes, wide ? wide : "UTF-8");
    if (!decoded && wide)
        throw bad_input(
            fmt::format("{}: starts like {} text, but is not; save it as UTF-8", name, wide));

    constexpr auto byte_order_mark = "\xef\xbb\xbf"sv;
    std::string_view rest = decoded ? *decoded : bytes;
    while (starts_with(rest, byte_order_mark))
        rest.remove_prefix(byte_order_mark.size());
    // DOS tools end a file with Ctrl-Z.
    if (!rest.empty() && rest.back() == '\x1a')
        rest.remove_suffix(1);
    if (rest.find('\0') != std::string_view::npos)
        throw bad_input(fmt::format("{}: holds binary data, where text is expected", name));

    std::string text;
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (rest[i] != '\r')
            text += rest[i];
        else if (!starts_with(rest.substr(i + 1), "\n"))
            text += '\n';
    }
    return decoded ? text : replace_non_ascii(text);
}

std::string lower_case(std::string_view text)
{
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter += 'a' - 'A';
    return lower;
}

std::string excerpt(std::string_view text)
{
    std::size_t length = std::min<std::size_t>(text.size(), 40);
    while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
        --length; // not inside a UTF-8 character
    std::string shown(text.substr(0, length));
    std::replace_if(
        shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
    return length < text.size() ? shown + "..." : shown;
}

std::string list_alternatives(const std::vector<std::string>& words)
{
    std::string list;
    for (std::size_t i = 0; i < words.size(); ++i)
        list += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + words[i];
    return list;
}

std::string closest_word(std::string_view word, const std::vector<std::string>& candidates)
{
    const std::string typed = lower_case(word.substr(0, 64));
    std::string closest;
    std::size_t smallest = std::max<std::size_t>(2, typed.size() / 3) + 1;
    for (const auto& candidate : candidates) {
        // "snr" for "snr_db": a unit left out is as near as a typing error.
        const bool lacks_unit = starts_with(candidate, typed + "_");
        const std::size_t distance = lacks_unit ? 2 : edit_distance(typed, candidate);
        if (distance < smallest && distance < candidate.size()) {
            smallest = distance;
            closest = candidate;
        }
    }
    return closest;
}

} // namespace gr::nru
