#include "iq/writer.h"

#include "iq/byte_stream.h"
#include "iq/sigmf_names.h"
#include "support/document.h"
#include "support/error.h"
#include "support/text.h"

#include <fmt/core.h>
#include <volk/volk.h>

namespace gr::nru::iq {
namespace {

bool is_stream(const std::string& path)
{
    std::error_code ignored;
    return path == "-" || std::filesystem::is_other(path, ignored);
}

bool is_raw(const std::string& path)
{
    const std::string ending = ending_of(path);
    if (ending == "sigmf" || ending == "wav")
        throw bad_input(fmt::format("{}: .{} files are read, but not written; name a .sigmf-data "
                                    "or a raw file such as .cf32",
                                    path, ending));
    return (is_stream(path) && sigmf_stem(path) == path) || format_of_ending(path) ||
           ending == "dat" || ending == "bin" || ending == "raw" || ending == "iq";
}

sample_format output_format(const std::string& path, const std::string& flag)
{
    const auto named = format_of_ending(path);
    const auto format = flag.empty() ? named.value_or(cf32_le) : parse_format(flag, "--format");
    if (named && *named != format)
        throw bad_input(fmt::format("{}: its ending contradicts --format {}", path, flag));
    if (format != cf32_le && format != ci16_le)
        throw bad_input(
            fmt::format("{}: {} cannot be written; expected cf32 or ci16", path, format.name()));
    return format;
}

std::string claim_name(std::string path, bool overwrite)
{
    if (!overwrite && !is_stream(path) && file_exists(path))
        throw bad_input(path + ": exists already; give --force to replace it");
    return path;
}

} // namespace

writer::writer(const std::string& path, write_options options)
    : d_options(std::move(options)), d_format(output_format(path, d_options.format)),
      d_meta_path(is_raw(path) ? "" : claim_name(meta_path(sigmf_stem(path)), d_options.overwrite)),
      d_path(claim_name(d_meta_path.empty() ? path : data_path(sigmf_stem(path)),
                        d_options.overwrite)),
      d_data(d_path), d_captures(capture_json(0)),
      d_interleaved(max_chunk_length * d_options.antennas), d_integers(2 * d_interleaved.size())
{
    save_metadata({});
}

void writer::write(const chunk& samples)
{
    if (samples.count == 0)
        return;
    if (samples.first != d_next ||
        (samples.frequency_hz && samples.frequency_hz != d_options.frequency_hz))
        open_capture(samples);
    for (std::size_t done = 0; done < samples.count; done += max_chunk_length)
        d_data.write(encode(samples, done, std::min(max_chunk_length, samples.count - done)));
    d_written += samples.count;
    d_next = samples.end();
}

void writer::finish() { save_metadata({ { "sample_count", std::to_string(d_written) } }); }

/// The metadata goes first, so that no sample is ever on disk under a wrong time.
void writer::open_capture(const chunk& samples)
{
    if (d_meta_path.empty()) {
        d_unmarked += d_written > 0 && samples.first > d_next ? samples.first - d_next : 0;
        return;
    }
    if (samples.frequency_hz)
        d_options.frequency_hz = samples.frequency_hz;
    d_captures = (d_written == 0 ? "" : d_captures + ",\n") + capture_json(samples.first);
    save_metadata({});
}

std::string writer::capture_json(sample_index first) const
{
    std::string text = fmt::format(R"(    {{"core:sample_start": {})", d_written);
    if (first != 0 || d_written != 0)
        text += fmt::format(R"(, "core:global_index": {})", first);
    if (d_options.frequency_hz)
        text += fmt::format(R"(, "core:frequency": {})", *d_options.frequency_hz);
    return text + "}";
}

void writer::save_metadata(const nru_fields& more_fields) const
{
    if (d_meta_path.empty())
        return;
    constexpr auto layout = R"({{
  "global": {{
    "core:version": "1.2.0",
    "core:datatype": "{}",
    "core:sample_rate": {},
    "core:num_channels": {},
    "core:description": {},
    "core:recorder": "{}",
    "core:extensions": [{}]{}{}
  }},
  "captures": [
{}
  ],
  "annotations": []
}}
)";
    replacement_file file(d_meta_path);
    // The description may hold a file's name, which need not be UTF-8.
    file.draft().write(fmt::format(
        layout, d_format.name(), d_options.rate, d_options.antennas,
        json_string(decode_text(d_options.description, d_meta_path)), program_name, nru_extension,
        to_members(d_options.fields, "\n    "), to_members(more_fields, "\n    "), d_captures));
    file.commit();
}

std::string_view writer::encode(const chunk& samples, std::size_t offset, std::size_t count)
{
    const unsigned antennas = d_options.antennas;
    const std::size_t total = count * antennas;
    const cfloat* values = samples.antenna[0] + offset;
    if (antennas > 1) {
        for (unsigned antenna = 0; antenna < antennas; ++antenna)
            for (std::size_t i = 0; i < count; ++i)
                d_interleaved[i * antennas + antenna] = samples.antenna[antenna][offset + i];
        values = d_interleaved.data();
    }
    if (d_format == cf32_le)
        return { reinterpret_cast<const char*>(values), total * cf32_le.bytes() };

    for (std::size_t i = 0; i < total; ++i)
        d_clipped += !(std::abs(values[i].real()) <= 1 && std::abs(values[i].imag()) <= 1);
    volk_32f_s32f_convert_16i(d_integers.data(), reinterpret_cast<const float*>(values), 0x1p15F,
                              2 * total);
    return { reinterpret_cast<const char*>(d_integers.data()), total * ci16_le.bytes() };
}

} // namespace gr::nru::iq
