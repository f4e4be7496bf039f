#include "iq/container.h"

#include "iq/sigmf_json.h"
#include "iq/sigmf_metadata.h"
#include "iq/sigmf_names.h"
#include "support/error.h"
#include "support/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

namespace gr::nru::iq {
namespace {

class sigmf final : public container
{
public:
    sigmf(sigmf_metadata metadata, std::unique_ptr<byte_stream> samples)
        : d_captures(std::move(metadata.captures)), d_trailing_bytes(metadata.trailing_bytes)
    {
        data = std::move(samples);
        format = metadata.format;
        rate = metadata.rate;
        antennas = metadata.antennas;
        claimed_length = metadata.claimed_length;
        warnings = std::move(metadata.warnings);
        if (d_trailing_bytes > 0 && !data->size())
            warnings.insert("core:trailing_bytes cannot be told from samples in a pipe");
    }

    std::optional<segment> next_segment(const recording_info& info) override
    {
        if (d_next == d_captures.size())
            return std::nullopt;
        const auto& capture = d_captures[d_next++];
        data->skip(capture.header_bytes);

        segment samples{ capture.first, std::nullopt, capture.frequency_hz };
        if (d_next < d_captures.size()) {
            const std::uint64_t count = d_captures[d_next].position - capture.position;
            samples.bytes = std::min(count, UINT64_MAX / info.frame_bytes()) * info.frame_bytes();
        } else if (const auto size = data->size(); size) {
            samples.bytes = *size - std::min(*size, data->position() + d_trailing_bytes);
        }
        return samples;
    }

private:
    std::vector<sigmf_metadata::capture> d_captures;
    std::uint64_t d_trailing_bytes;
    std::size_t d_next = 0;
};

/// Steps through the files of a tar archive, and reads the current one.
class archive_stream final : public byte_stream
{
public:
    explicit archive_stream(const std::string& path)
        : d_archive(archive_read_new(), archive_read_free)
    {
        // Not xz or zip: their headers choose how much memory the decoder takes.
        archive_read_support_format_tar(d_archive.get());
        archive_read_support_filter_gzip(d_archive.get());
        if (archive_read_open_filename(d_archive.get(), path.c_str(), 1 << 16) != ARCHIVE_OK)
            throw bad_input(path + ": is not a tar archive, plain or gzipped; unpack it first");
    }

    /// The name of the next file; nothing at the end, or where the archive is cut.
    std::optional<std::string> next_file()
    {
        while (true) {
            const int status = archive_read_next_header(d_archive.get(), &d_entry);
            if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
                return std::nullopt;
            const char* name = archive_entry_pathname(d_entry);
            if (name != nullptr && archive_entry_filetype(d_entry) == AE_IFREG)
                return name;
        }
    }

    /// A sparse file may unfold a few bytes into any length.
    bool is_sparse() const { return archive_entry_sparse_count(d_entry) > 0; }

    std::optional<std::uint64_t> size() const override { return archive_entry_size(d_entry); }

private:
    std::size_t fetch(char* out, std::size_t count) override
    {
        // Block by block, since archive_read_data() drops what it has read when it meets a cut.
        const void* block = nullptr;
        std::size_t length = 0;
        la_int64_t offset = 0;
        if (d_block.empty() &&
            archive_read_data_block(d_archive.get(), &block, &length, &offset) == ARCHIVE_OK)
            d_block = { static_cast<const char*>(block), length };
        const std::size_t got = d_block.copy(out, count);
        d_block.remove_prefix(got);
        return got;
    }

    std::unique_ptr<archive, int (*)(archive*)> d_archive;
    archive_entry* d_entry = nullptr;
    std::string_view d_block;
};

std::string dataset_path(const std::string& stem, const sigmf_metadata& metadata)
{
    if (!metadata.dataset)
        return data_path(stem);
    return std::filesystem::path(stem).replace_filename(*metadata.dataset);
}

/// The stem of the archive's one recording, and its metadata.
std::pair<std::string, sigmf_metadata> find_recording(const std::string& path)
{
    std::optional<std::pair<std::string, sigmf_metadata>> found;
    archive_stream files(path);
    while (const auto name = files.next_file()) {
        // macOS adds a "._" file beside each real one.
        const bool is_hidden = std::filesystem::path(*name).filename().string().rfind("._", 0) == 0;
        if (is_hidden || *name != meta_path(sigmf_stem(*name)))
            continue;
        if (found)
            throw bad_input(path + ": holds several recordings; unpack it and choose one");
        if (files.size() > max_metadata_bytes)
            throw bad_input(fmt::format("{}: its metadata is longer than the limit of {} bytes",
                                        path, max_metadata_bytes));
        found.emplace(sigmf_stem(*name), sigmf_metadata::parse(files.take(max_metadata_bytes),
                                                               path + ": " + excerpt(*name)));
    }
    if (!found)
        throw bad_input(path + ": holds no .sigmf-meta file, or is cut short before it");
    return std::move(*found);
}

} // namespace

std::unique_ptr<container> open_sigmf_pair(const std::string& stem)
{
    auto metadata = sigmf_metadata::load(meta_path(stem));
    auto samples = open_file(dataset_path(stem, metadata));
    return std::make_unique<sigmf>(std::move(metadata), std::move(samples));
}

std::unique_ptr<container> open_sigmf_archive(const std::string& path)
{
    auto [stem, metadata] = find_recording(path);
    const std::string wanted = dataset_path(stem, metadata);
    auto samples = std::make_unique<archive_stream>(path);
    for (std::optional<std::string> name; (name = samples->next_file()) != wanted;)
        if (!name)
            throw bad_input(fmt::format("{}: does not hold {}", path, excerpt(wanted)));
    if (samples->is_sparse())
        throw bad_input(path + ": holds its samples as a sparse file; unpack it first");
    return std::make_unique<sigmf>(std::move(metadata), std::move(samples));
}

} // namespace gr::nru::iq
