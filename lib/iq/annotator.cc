#include "iq/annotator.h"

#include "iq/byte_stream.h"
#include "iq/sigmf_json.h"
#include "iq/sigmf_names.h"
#include "support/document.h"
#include "support/error.h"

#include <fmt/core.h>
#include <unistd.h>

namespace gr::nru::iq {
namespace {

using nlohmann::json;

constexpr std::size_t reorder_depth = 4096;
constexpr std::size_t flush_bytes = 1 << 16;

std::string writable_metadata(const std::string& path)
{
    std::string meta = meta_path(sigmf_stem(path));
    if (!file_exists(meta) || (sigmf_stem(path) == path && file_exists(path)))
        throw bad_input(path + ": only a SigMF recording with its own .sigmf-meta file can be "
                               "annotated");
    if (access(meta.c_str(), W_OK) != 0)
        throw bad_input(meta + ": is read-only, so it cannot be annotated");
    if (is_in_legacy_code_page(meta))
        throw bad_input(meta + ": is in a legacy code page, whose accented letters would be lost; "
                               "save it as UTF-8 to annotate it");
    return meta;
}

bool has_text(const json& object, const std::string& key, const char* text)
{
    const json* value = find_member(object, key);
    return value != nullptr && *value == text;
}

void declare_extension(json& global, const std::string& path)
{
    json& extensions = global[spelling_of(global, "core:extensions")];
    if (!extensions.is_null() && !extensions.is_array())
        throw bad_input(path + ": global.core:extensions: expected a list, as from SigMF 1.0 on");
    if (std::none_of(extensions.begin(), extensions.end(),
                     [](const json& extension) { return has_text(extension, "name", "nru"); }))
        extensions.push_back(json::parse(nru_extension));
}

std::string member_text(const std::string& key, const json& value)
{
    std::string text = "  " + json_string(key) + ": ";
    for (const char letter : value.dump(2))
        text += letter == '\n' ? "\n  " : std::string(1, letter);
    return text + ",\n";
}

} // namespace

annotator::annotator(const std::string& path)
    : d_path(writable_metadata(path)), d_metadata(sigmf_metadata::load(d_path)), d_file(d_path)
{
    json captures = json::array();
    const auto keep_capture = [&](const json& capture) { captures.push_back(capture); };
    const auto keep_theirs = [&](const json& note) {
        if (!has_text(note, "core:generator", program_name))
            d_theirs.emplace(span_of(note).start, note.dump());
    };
    json root = load_sigmf_json(d_path, { keep_capture, keep_theirs });

    json& global = root[spelling_of(root, "global")];
    declare_extension(global, d_path);
    d_text = "{\n" + member_text("global", global) + member_text("captures", captures);
    for (const char* key : { "global", "captures", "annotations" })
        root.erase(spelling_of(root, key));
    for (const auto& other : root.items())
        d_text += member_text(other.key(), other.value());
    d_text += "  \"annotations\": [";
}

void annotator::add(const annotation& note)
{
    const std::uint64_t position = d_metadata.position_of(note.first);
    const std::uint64_t start = d_metadata.offset + position;
    if (start < d_last_start)
        throw std::logic_error("an annotation comes too far out of time order");

    std::string text = fmt::format(R"({{"core:sample_start": {}, "core:sample_count": {})", start,
                                   d_metadata.position_of(note.first + note.count) - position);
    if (note.edges_hz)
        text += fmt::format(R"(, "core:freq_lower_edge": {}, "core:freq_upper_edge": {})",
                            note.edges_hz->first, note.edges_hz->second);
    text += fmt::format(R"(, "core:label": {}, "core:generator": "{}"{}}})",
                        json_string(note.label), program_name, to_members(note.fields, " "));
    d_ours.emplace(start, std::move(text));
    if (d_ours.size() > reorder_depth)
        write_earliest_of_ours();
}

void annotator::commit()
{
    while (!d_ours.empty())
        write_earliest_of_ours();
    while (!d_theirs.empty())
        write_earliest(d_theirs);
    d_text += "\n  ]\n}\n";
    flush();
    d_file.draft().sync();
    d_file.commit();
}

void annotator::write_earliest_of_ours()
{
    while (!d_theirs.empty() && d_theirs.begin()->first <= d_ours.begin()->first)
        write_earliest(d_theirs);
    write_earliest(d_ours);
}

void annotator::write_earliest(sorted_notes& notes)
{
    d_text += (d_last_start ? ",\n    " : "\n    ") + notes.begin()->second;
    d_last_start = notes.begin()->first;
    notes.erase(notes.begin());
    if (d_text.size() >= flush_bytes)
        flush();
}

void annotator::flush()
{
    if (d_file.draft().size() + d_text.size() > max_metadata_bytes)
        throw std::runtime_error(fmt::format("{}: the annotations would take it past the limit of "
                                             "{} bytes; it is left as it was",
                                             d_path, max_metadata_bytes));
    d_file.draft().write(d_text);
    d_text.clear();
}

} // namespace gr::nru::iq
