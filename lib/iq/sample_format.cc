#include "iq/sample_format.h"

#include "support/error.h"
#include "support/text.h"

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>
#include <volk/volk.h>

#include <cmath>
#include <filesystem>
#include <map>

namespace gr::nru::iq {
namespace {

using kind = sample_format::kind;
using boost::endian::order;

static_assert(order::native == order::little, "cf32_le and ci16_le are used as they are stored");

std::optional<sample_format> find_format(std::string name)
{
    static const std::map<std::string, std::string> aliases = {
        { "fc64", "cf64" }, { "fc32", "cf32" }, { "cfile", "cf32" }, { "complex64", "cf32" },
        { "sc32", "ci32" }, { "cs32", "ci32" }, { "sc16", "ci16" },  { "cs16", "ci16" },
        { "sc8", "ci8" },   { "cs8", "ci8" },
    };
    static const std::map<std::string, sample_format> formats = {
        { "cf64", { kind::floating, 64 } },         { "cf32", { kind::floating, 32 } },
        { "ci32", { kind::signed_integer, 32 } },   { "ci16", { kind::signed_integer, 16 } },
        { "ci8", { kind::signed_integer, 8 } },     { "cu32", { kind::unsigned_integer, 32 } },
        { "cu16", { kind::unsigned_integer, 16 } }, { "cu8", { kind::unsigned_integer, 8 } },
    };
    const std::size_t split = std::min(name.find('_'), name.size());
    const std::string suffix = name.substr(split);
    name.resize(split);
    const auto alias = aliases.find(name);
    const auto found = formats.find(alias == aliases.end() ? name : alias->second);
    if (found == formats.end() || !(suffix.empty() || suffix == "_le" || suffix == "_be"))
        return std::nullopt;
    sample_format format = found->second;
    format.big_endian = suffix == "_be" && format.bits > 8;
    return format;
}

template <typename Value, std::size_t size = sizeof(Value)>
void convert(const sample_format& format, const char* bytes, std::size_t count, float* out)
{
    const double full_scale = format.is_integer() ? std::ldexp(1.0, 8 * size - 1) : 1;
    const double zero = format.type == kind::unsigned_integer ? full_scale : 0;
    const double step = 1 / full_scale;
    const auto* in = reinterpret_cast<const unsigned char*>(bytes);
    for (std::size_t i = 0; i < count; ++i, in += size) {
        const Value value = format.big_endian
                                ? boost::endian::endian_load<Value, size, order::big>(in)
                                : boost::endian::endian_load<Value, size, order::little>(in);
        out[i] = static_cast<float>((value - zero) * step);
    }
}

} // namespace

std::string sample_format::name() const
{
    const char letter = type == kind::floating ? 'f' : type == kind::signed_integer ? 'i' : 'u';
    return fmt::format("c{}{}{}", letter, bits, bits == 8 ? "" : big_endian ? "_be" : "_le");
}

sample_format parse_format(std::string_view name, const std::string& origin)
{
    std::string word = lower_case(name);
    word.erase(0, word.find_first_not_of(" \t"));
    word.erase(word.find_last_not_of(" \t") + 1);
    if (const auto format = find_format(word))
        return *format;
    if (word[0] == 'r' && find_format("c" + word.substr(1)))
        throw bad_input(
            fmt::format("{}: {} is real-valued; complex (I/Q) samples are needed", origin, word));
    throw bad_input(fmt::format(
        "{}: \"{}\" is not a sample type; expected cf32, cf64, ci8, ci16, ci32, cu8, cu16 or cu32, "
        "with _be if big-endian, or one of UHD's fc32, fc64, sc8 and sc16",
        origin, excerpt(name)));
}

std::string ending_of(const std::string& path)
{
    return lower_case(std::filesystem::path(path).extension().string().erase(0, 1));
}

std::optional<sample_format> format_of_ending(const std::string& path)
{
    return find_format(ending_of(path));
}

void to_floats(const sample_format& format, const char* bytes, std::size_t count, float* out)
{
    const bool is_signed = format.type == kind::signed_integer;
    if (!format.is_integer())
        (format.bits == 32 ? convert<float> : convert<double>)(format, bytes, count, out);
    else if (format.bits == 8 && is_signed)
        volk_8i_s32f_convert_32f(out, reinterpret_cast<const std::int8_t*>(bytes), 0x1p7F, count);
    else if (format.bits == 8)
        convert<std::uint8_t>(format, bytes, count, out);
    else if (format.bits == 16 && is_signed && !format.big_endian)
        volk_16i_s32f_convert_32f(out, reinterpret_cast<const std::int16_t*>(bytes), 0x1p15F,
                                  count);
    else if (format.bits == 16)
        (is_signed ? convert<std::int16_t> : convert<std::uint16_t>)(format, bytes, count, out);
    else if (format.bits == 24)
        convert<std::int32_t, 3>(format, bytes, count, out);
    else
        (is_signed ? convert<std::int32_t> : convert<std::uint32_t>)(format, bytes, count, out);
}

} // namespace gr::nru::iq
