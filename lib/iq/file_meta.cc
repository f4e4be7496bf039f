// GNU Radio's File Meta Sink. pmt::deserialize() allocates and recurses as far as the bytes tell
// it to, so the few values needed are picked from the serialised dictionaries directly.
#include "iq/container.h"

#include "support/error.h"

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>

namespace gr::nru::iq {
namespace {

using namespace std::string_literals;

constexpr std::size_t fixed_header_bytes = 149;
constexpr std::size_t max_header_bytes = 1 << 24;

/// What follows a key of a serialised dictionary, if it opens with `tag`.
std::optional<std::string_view>
value_of(std::string_view dictionary, const std::string& key, const std::string& tag)
{
    const std::string pattern = "\x07\x02\x00"s + static_cast<char>(key.size()) + key + tag;
    const std::size_t at = dictionary.find(pattern);
    if (at == std::string_view::npos)
        return std::nullopt;
    return dictionary.substr(at + pattern.size());
}

template <typename Value>
std::optional<Value> number_at(std::optional<std::string_view> bytes, std::size_t offset = 0)
{
    if (!bytes || bytes->size() < offset + sizeof(Value))
        return std::nullopt;
    return boost::endian::endian_load<Value, sizeof(Value), boost::endian::order::big>(
        reinterpret_cast<const unsigned char*>(bytes->data() + offset));
}

struct timestamp {
    std::uint64_t seconds = 0;
    double fraction = 0;

    double since(const timestamp& other) const
    {
        return static_cast<std::int64_t>(seconds - other.seconds) + (fraction - other.fraction);
    }
};

struct header {
    std::uint64_t own_bytes;
    std::uint64_t data_bytes;
    std::uint32_t item_bytes;
    std::uint32_t type;
    bool is_complex;
    double rate;
    timestamp time;
};

std::optional<header> peek_header(byte_stream& stream)
{
    const std::string_view bytes = stream.peek(fixed_header_bytes);
    const std::string int32 = "\x03", real = "\x04", uint64 = "\x0b", pair = "\x0c\0\0\0\x02"s;
    const auto own_bytes = number_at<std::uint64_t>(value_of(bytes, "strt", uint64));
    const auto data_bytes = number_at<std::uint64_t>(value_of(bytes, "bytes", uint64));
    const auto item_bytes = number_at<std::uint32_t>(value_of(bytes, "size", int32));
    const auto type = number_at<std::uint32_t>(value_of(bytes, "type", int32));
    const auto rate = number_at<double>(value_of(bytes, "rx_rate", real));
    const auto time = value_of(bytes, "rx_time", pair + uint64);
    const auto seconds = number_at<std::uint64_t>(time);
    const auto fraction = number_at<double>(time, 9);
    if (!own_bytes || !data_bytes || !item_bytes || !type || !rate || !seconds || !fraction ||
        *own_bytes < fixed_header_bytes || *own_bytes > max_header_bytes)
        return std::nullopt;
    const bool is_complex = value_of(bytes, "cplx", "\0"s).has_value();
    return header{
        *own_bytes, *data_bytes, *item_bytes, *type, is_complex, *rate, { *seconds, *fraction }
    };
}

sample_format format_of(const header& first, const std::string& name)
{
    // In the order of gr_file_types. Its long has 32 bits.
    const std::array<const char*, 7> names = { "ci8",   "ci16", "ci32", "ci32",
                                               nullptr, "cf32", "cf64" };
    if (first.type >= names.size() || names[first.type] == nullptr)
        throw bad_input(fmt::format("{}: item type {} is not supported", name, first.type));
    const sample_format format = parse_format(names[first.type], name);
    // GRC has no complex integers: a USRP's sc16 is recorded as vectors of two shorts.
    if (!first.is_complex && !(format.is_integer() && first.item_bytes == format.bytes()))
        throw bad_input(name + ": is real-valued; complex (I/Q) samples are needed");
    return format;
}

class file_meta final : public container
{
public:
    file_meta(std::unique_ptr<byte_stream> samples,
              std::unique_ptr<byte_stream> detached,
              std::string name)
        : d_detached(std::move(detached)), d_name(std::move(name))
    {
        data = std::move(samples);
        auto first = peek_header(headers());
        if (!first)
            throw bad_input(d_name + ": the File Meta Sink header is damaged");
        d_first = *first;
        const sample_format stored = format_of(d_first, d_name);
        format = stored;
        rate = d_first.rate;
        if (d_first.item_bytes > stored.bytes())
            antennas = d_first.item_bytes / stored.bytes();
    }

    std::optional<segment> next_segment(const recording_info& info) override
    {
        const auto next = peek_header(headers());
        if (!next)
            return unlisted_rest();
        if (next->type != d_first.type || next->item_bytes != d_first.item_bytes ||
            next->rate != d_first.rate)
            throw bad_input(fmt::format("{}: the sample rate or type changes at sample {}; a "
                                        "recording must keep one of each",
                                        d_name, d_end));
        const std::string bytes = headers().take(next->own_bytes);
        const auto frequency = number_at<double>(value_of(bytes, "rx_freq", "\x04"));
        if (frequency && *frequency > 0)
            d_frequency_hz = frequency;

        const sample_index first = place(next->time, info.rate);
        d_last_count = next->data_bytes / info.frame_bytes();
        d_end = first + d_last_count;
        if (d_end > max_sample_index)
            throw bad_input(d_name + ": a header gives an impossible time or length");
        return segment{ first, next->data_bytes, d_frequency_hz };
    }

private:
    byte_stream& headers() { return d_detached ? *d_detached : *data; }

    /// The index of a segment's first sample. The sink repeats the last time when another tag opens
    /// a segment, and counts on from there, so only other times are news from the radio.
    sample_index place(const timestamp& time, double sample_rate)
    {
        const double step = time.since(std::exchange(d_last_time, time)) * sample_rate;
        if (d_end != 0) {
            if (step == 0 || std::abs(step - d_last_count) < 0.5)
                return d_end;
            const double index = d_anchor + std::round(time.since(d_anchor_time) * sample_rate);
            if (index >= d_end)
                return static_cast<sample_index>(std::min<double>(index, 2.0 * max_sample_index));
            warnings.insert("rx_time steps back; the samples there are taken as consecutive");
        }
        d_anchor = d_end;
        d_anchor_time = time;
        return d_end;
    }

    /// A sink that was killed has not written the length of its last segment.
    std::optional<segment> unlisted_rest()
    {
        if (data->peek(1).empty())
            return std::nullopt;
        if (!d_detached && (d_last_count != 0 || starts_with_file_meta_header(*data))) {
            warnings.insert(fmt::format(
                "the header at byte {} is damaged or cut short; nothing after it is read",
                data->position()));
            return std::nullopt;
        }
        warnings.insert("the recording was not closed; its last samples are read without a header");
        return segment{ d_end, std::nullopt, d_frequency_hz };
    }

    std::unique_ptr<byte_stream> d_detached;
    std::string d_name;
    header d_first{};
    std::optional<double> d_frequency_hz;
    sample_index d_end = 0;
    sample_index d_anchor = 0;
    timestamp d_anchor_time;
    timestamp d_last_time;
    std::uint64_t d_last_count = 0;
};

} // namespace

bool starts_with_file_meta_header(byte_stream& bytes)
{
    // The tag of a dictionary, which was that of a pair before GNU Radio 3.9, and its first key.
    const std::string_view start = bytes.peek(9);
    return start == "\x09\x07\x02\x00\x04strt"s || start == "\x07\x07\x02\x00\x04strt"s;
}

std::unique_ptr<container> open_file_meta(std::unique_ptr<byte_stream> data,
                                          std::unique_ptr<byte_stream> headers,
                                          const std::string& name)
{
    return std::make_unique<file_meta>(std::move(data), std::move(headers), name);
}

} // namespace gr::nru::iq
