#include "iq/reader.h"

#include "iq/container.h"
#include "iq/diagnosis.h"
#include "iq/kernels.h"
#include "support/error.h"
#include "support/vector_math.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::iq {
namespace {

template <typename Value>
[[noreturn]] void
contradiction(const std::string& name, const char* flag, const Value& given, const Value& stated)
{
    throw bad_input(fmt::format("{}: {} {} contradicts the recording's metadata, which says {}; "
                                "leave the flag out, or correct the metadata",
                                name, flag, given, stated));
}

sample_format settle_format(const std::string& name, const container& file, const std::string& flag)
{
    if (flag.empty()) {
        if (const auto format = file.format ? file.format : format_of_ending(name))
            return *format;
        throw bad_input(name + ": neither metadata nor an ending tells its sample type; give "
                               "--format, such as cf32, or ci16 for UHD's rx_samples_to_file");
    }
    const sample_format given = parse_format(flag, "--format");
    if (file.format && *file.format != given)
        contradiction(name, "--format", given.name(), file.format->name());
    return given;
}

recording_info settle(const std::string& name,
                      const container& file,
                      const read_options& options,
                      double default_rate)
{
    // A WAV header rounds the rate to a whole number, which the flag may refine.
    if (file.rate && options.rate && std::abs(*file.rate - *options.rate) >= 1)
        contradiction(name, "--rate", *options.rate, *file.rate);
    if (file.antennas && options.antennas && *file.antennas != *options.antennas)
        contradiction(name, "--antennas", *options.antennas, *file.antennas);

    recording_info info;
    info.format = settle_format(name, file, options.format);
    info.rate = options.rate.value_or(file.rate.value_or(default_rate));
    info.antennas = options.antennas.value_or(file.antennas.value_or(1));
    if (!(info.rate >= min_rate && info.rate <= max_rate))
        throw bad_input(fmt::format("{}: a sample rate of {} is not allowed; expected {:g} to {:g}",
                                    name, info.rate, min_rate, max_rate));
    if (info.antennas < 1 || info.antennas > max_antennas)
        throw bad_input(fmt::format("{}: {} antennas are not allowed; expected 1..{}", name,
                                    info.antennas, max_antennas));
    return info;
}

} // namespace

reader::reader(const std::string& path, const read_options& options, double default_rate)
    : d_name(path == "-" ? "standard input" : path),
      d_container(open_container(path, d_name, !options.format.empty())),
      d_info(settle(d_name, *d_container, options, default_rate)), d_swap_iq(options.swap_iq),
      d_claimed_length(d_container->claimed_length),
      d_bytes(max_chunk_length * d_info.frame_bytes()),
      d_interleaved(max_chunk_length * d_info.antennas),
      d_planar(max_chunk_length * d_info.antennas)
{
    if (d_container->format && !d_container->rate && !options.rate)
        d_container->warnings.insert(fmt::format(
            "the metadata gives no sample rate; {:g} Msps is assumed", d_info.rate / 1e6));
    d_ended = !open_next_segment();
    d_info.frequency_hz = d_frequency_hz;
    d_info.can_be_read_again = path != "-" && d_container->data->size();
}

reader::reader(reader&&) noexcept = default;
reader::~reader() = default;

std::optional<chunk> reader::read()
{
    const std::size_t count = fill_buffer();
    if (count == 0)
        return std::nullopt;
    const cfloat* samples = decode(count * d_info.antennas);
    inspect(samples, count * d_info.antennas);
    if (d_info.antennas > 1) {
        deinterleave(samples, d_info.antennas, count, max_chunk_length, d_planar.data());
        samples = d_planar.data();
    }

    chunk result{ d_next, count, {}, d_frequency_hz };
    for (unsigned antenna = 0; antenna < d_info.antennas; ++antenna)
        result.antenna[antenna] = samples + antenna * max_chunk_length;
    d_length = d_next += count;
    return result;
}

bool reader::open_next_segment()
{
    const auto next = d_container->next_segment(d_info);
    if (!next)
        return false;
    d_next = next->first;
    d_frequency_hz = next->frequency_hz;
    d_segment_bytes_left = next->bytes.value_or(UINT64_MAX);
    if (const std::uint64_t count = next->bytes.value_or(0) / d_info.frame_bytes())
        d_claimed_length = std::max(d_claimed_length, d_next + count);
    return true;
}

/// Reads whole samples of one segment, and returns how many of each antenna.
std::size_t reader::fill_buffer()
{
    const std::size_t frame = d_info.frame_bytes();
    while (!d_ended) {
        const std::size_t wanted = std::min<std::uint64_t>(d_segment_bytes_left, d_bytes.size());
        const std::size_t got = d_container->data->read(d_bytes.data(), wanted, frame);
        d_segment_bytes_left -= got;
        if (got % frame != 0)
            d_claimed_length = std::max(d_claimed_length, d_next + got / frame + 1);
        if (got >= frame)
            return got / frame;
        d_ended = !open_next_segment();
    }
    return 0;
}

const cfloat* reader::decode(std::size_t count)
{
    const auto* samples = reinterpret_cast<const cfloat*>(d_bytes.data());
    if (d_info.format != cf32_le) {
        to_floats(d_info.format, d_bytes.data(), 2 * count,
                  reinterpret_cast<float*>(d_interleaved.data()));
        samples = d_interleaved.data();
    }
    if (!d_swap_iq)
        return samples;
    std::transform(samples, samples + count, d_interleaved.begin(),
                   [](cfloat sample) { return cfloat(sample.imag(), sample.real()); });
    return d_interleaved.data();
}

/// Counts the samples that are not finite, and keeps the loudest chunk for diagnose().
void reader::inspect(const cfloat* samples, std::size_t count)
{
    float loudness = energy(samples, count);
    if (!std::isfinite(loudness)) {
        d_non_finite += count - std::count_if(samples, samples + count, is_finite);
        loudness = std::numeric_limits<float>::min(); // kept only if there is nothing better
    } else if (std::equal(samples + 1, samples + count, samples)) {
        loudness = 0; // silence, whatever its level
    }
    if (loudness > 1.25F * d_loudest_energy) {
        d_loudest_energy = loudness;
        // From a multiple of 8 samples, which is the start of a sample in every other type too.
        const std::size_t skipped = count > 8 ? -(d_next * d_info.antennas) % 8 : 0;
        d_loudest_bytes.assign(d_bytes.data() + skipped * d_info.format.bytes(),
                               d_bytes.data() + count * d_info.format.bytes());
    }
}

std::vector<std::string> reader::warnings() const
{
    std::vector<std::string> lines(d_container->warnings.begin(), d_container->warnings.end());
    if (d_ended && d_claimed_length > d_length)
        lines.push_back(fmt::format("is cut short: it ends after {} samples, of at least {}",
                                    d_length, d_claimed_length));
    else if (d_ended && d_length == 0)
        lines.emplace_back("holds no samples");
    if (d_non_finite > 0)
        lines.push_back(fmt::format("{} sample(s) are not finite (NaN or infinite)", d_non_finite));
    for (auto& line : lines)
        line = d_name + ": " + line;
    return lines;
}

std::vector<std::string> reader::diagnose() const
{
    return iq::diagnose({ d_loudest_bytes.data(), d_loudest_bytes.size() }, d_info.format);
}

} // namespace gr::nru::iq
