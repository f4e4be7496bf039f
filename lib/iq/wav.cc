// Audio libraries seek, and hide the length that a cut file claims, so the header is read here.
#include "iq/container.h"

#include "support/error.h"

#include <fmt/core.h>

namespace gr::nru::iq {
namespace {

constexpr std::uint64_t size_is_elsewhere = 0xffffffff;

/// Bytes past the end count as zero.
std::uint64_t little_endian(std::string_view bytes, std::size_t offset, std::size_t size)
{
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size && offset + i < bytes.size(); ++i)
        value |= std::uint64_t(static_cast<unsigned char>(bytes[offset + i])) << (8 * i);
    return value;
}

void read_format(std::string_view fields, const std::string& name, container& wav)
{
    constexpr unsigned pcm = 1, ieee_float = 3, extensible = 0xfffe;
    const bool is_extensible = little_endian(fields, 0, 2) == extensible;
    const unsigned coding = little_endian(fields, is_extensible ? 24 : 0, 2);
    const unsigned channels = little_endian(fields, 2, 2);
    const unsigned bits = (little_endian(fields, 14, 2) + 7) / 8 * 8;

    using kind = sample_format::kind;
    if (coding == pcm && bits >= 8 && bits <= 32)
        wav.format = { bits == 8 ? kind::unsigned_integer : kind::signed_integer, bits };
    else if (coding == ieee_float && (bits == 32 || bits == 64))
        wav.format = { kind::floating, bits };
    else
        throw bad_input(fmt::format("{}: WAV coding {} with {} bits is not supported; expected "
                                    "PCM of 8 to 32 bits, or floating point",
                                    name, coding, bits));
    if (channels == 0 || channels % 2 != 0 || channels > 2 * max_antennas)
        throw bad_input(fmt::format("{}: has {} channel(s); expected two, I and Q, for each of "
                                    "1..{} antennas",
                                    name, channels, max_antennas));
    wav.antennas = channels / 2;
    wav.rate = little_endian(fields, 4, 4);
}

} // namespace

std::unique_ptr<container> open_wav(std::unique_ptr<byte_stream> data, const std::string& name)
{
    const std::string magic = data->take(12).substr(0, 4);
    if (magic != "RIFF" && magic != "RF64" && magic != "BW64")
        throw bad_input(name + ": is not a little-endian WAV or RF64 file");

    auto wav = std::make_unique<single_segment>();
    std::uint64_t rf64_size = 0;
    for (std::string header; (header = data->take(8)).size() == 8;) {
        const std::string id = header.substr(0, 4);
        const std::uint64_t size = little_endian(header, 4, 4);
        if (id == "data" && wav->format) {
            // A recorder that streams, or was killed, leaves no size.
            if (const std::uint64_t bytes = size == size_is_elsewhere ? rf64_size : size)
                wav->samples = segment{ 0, bytes, std::nullopt };
            wav->data = std::move(data);
            return wav;
        }
        const std::string_view fields = data->peek(std::min<std::uint64_t>(size, 40));
        if (id == "fmt ")
            read_format(fields, name, *wav);
        else if (id == "ds64")
            rf64_size = little_endian(fields, 8, 8);
        data->skip(size + size % 2);
    }
    throw bad_input(name + ": the WAV header ends before its format and samples");
}

} // namespace gr::nru::iq
