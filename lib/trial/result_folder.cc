#include "trial/result_folder.h"

#include <filesystem>

namespace gr::nru {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_bytes = 1 << 16;
constexpr auto manifest_name = "manifest.json";

/// Removes what an earlier command wrote, and nothing else.
void remove_earlier_results(const fs::path& folder)
{
    for (const char* name :
         { "results.jsonl", "scoreboard.jsonl", "decisions.jsonl", "audits.jsonl", "busy.jsonl",
           "events.jsonl", "points.jsonl", "batches.jsonl", "faults.jsonl", "radio.json",
           "snapshot.sigmf-data", "snapshot.sigmf-meta" })
        fs::remove(folder / name);
}

void prepare(const std::string& path, bool overwrite)
{
    std::error_code error;
    fs::create_directories(path, error);
    if (error)
        throw bad_input(fmt::format("{}: cannot be made a folder: {}", path, error.message()));
    if (fs::is_empty(path))
        return;
    if (!overwrite)
        throw bad_input(path + ": is not empty; --force replaces the results in it");
    remove_earlier_results(path);
}

void replace(const std::string& path, std::string_view text)
{
    iq::replacement_file file(path);
    file.draft().write(text);
    file.commit();
}

} // namespace

void refuse_to_replace(const std::string& path, bool overwrite)
{
    std::error_code ignored;
    if (!overwrite && path != "-" && fs::is_regular_file(path, ignored))
        throw bad_input(path + ": exists already; --force replaces it");
}

line_file::~line_file()
{
    try {
        flush();
    } catch (const std::system_error&) { // already on the way out of another error
    }
}

void line_file::add(std::string_view line)
{
    d_waiting.append(line).append("\n");
    if (d_waiting.size() >= buffer_bytes)
        flush();
}

void line_file::flush() { d_file.write(std::exchange(d_waiting, {})); }

result_folder::result_folder(std::string path,
                             const std::string& kind,
                             const trial_config* trial,
                             bool overwrite,
                             const json_object& details)
    : d_path(std::move(path))
{
    prepare(d_path, overwrite);
    json_object manifest;
    manifest.add("format_version", format_version).add("kind", kind).add("version", NRU_VERSION);
    if (trial != nullptr)
        manifest.add("seed", trial->seed).add_json("trial", trial->resolved);
    replace(*this / manifest_name, manifest.add("details", details).text() + "\n");
}

void result_folder::add(const std::string& name, std::string_view line)
{
    d_files.try_emplace(name, *this / (name + ".jsonl")).first->second.add(line);
}

void result_folder::flush()
{
    for (auto& [name, file] : d_files)
        file.flush();
}

void result_folder::write_scores(const std::vector<std::string>& lines) const
{
    replace(*this / "scoreboard.jsonl", fmt::format("{}\n", fmt::join(lines, "\n")));
}

iq::write_options
recording_options(const trial_config& trial, unsigned antennas, slot_index first_slot)
{
    iq::write_options options;
    options.rate = trial.carrier.sample_rate();
    options.antennas = antennas;
    options.frequency_hz = trial.carrier.center_frequency_hz;
    options.description = "5G NR-U uplink";
    options.fields = { { "first_slot", std::to_string(first_slot) } };
    return options;
}

} // namespace gr::nru
