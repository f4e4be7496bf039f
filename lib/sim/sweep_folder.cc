#include "sim/sweep_folder.h"

#include "support/text.h"
#include "trial/result_folder.h"

#include <nlohmann/json.hpp>

#include <filesystem>

namespace gr::nru::sim {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;

constexpr auto kind = "sim";
constexpr std::size_t max_manifest_bytes = 1 << 24;

void write_line(std::ofstream& file, const std::string& path, std::string_view line)
{
    if (!(file << line << '\n' << std::flush))
        throw std::system_error(errno, std::generic_category(), path + ": cannot be written");
}

bool has_channels_of(const trial_config& trial, const std::vector<score>& scores)
{
    std::size_t channels = 0;
    for (const auto& ue : trial.ues)
        channels += ue.pucch.has_value() + ue.pusch.has_value();
    return scores.size() == channels;
}

/// False for a line that is not a batch of the campaign.
bool replay(const std::string& line, campaign& work)
{
    try {
        const json batch = json::parse(line);
        const task done{ batch.at("point"), batch.at("batch"), batch.at("trials") };
        auto scores = unpack_scores(batch.at("scores").dump());
        if (done.point >= work.size() || !has_channels_of(work.trial(done.point), scores))
            return false;
        work.complete(done, std::move(scores));
        return true;
    } catch (const json::exception&) {
        return false;
    } catch (const bad_input&) {
        return false;
    }
}

} // namespace

sweep_folder::sweep_folder(std::string path, const sweep& points, campaign& work, bool overwrite)
    : d_path(std::move(path)), d_sweep(points), d_work(work)
{
    std::error_code ignored;
    if (!overwrite && fs::exists(d_path + "/manifest.json", ignored)) {
        check_manifest();
        resume(work);
    } else {
        const result_folder created(d_path, kind, &work.trial(0), overwrite,
                                    json_object().add_json("axes", points.to_json()));
    }
    d_batches.open(batches_path(), std::ios::app);
    d_points.open(points_path());
    if (!d_batches || !d_points)
        throw bad_input(d_path + ": cannot be written");
    write_finished_points();
}

void sweep_folder::check_manifest() const
{
    const json manifest =
        json::parse(read_file(d_path + "/manifest.json", max_manifest_bytes), nullptr, false);
    const auto require = [&](const char* member, const json& value, const char* otherwise) {
        const json::json_pointer where(member);
        if (!manifest.contains(where) || manifest[where] != value)
            throw bad_input(fmt::format("{}: holds the results of {}; --force replaces them",
                                        d_path, otherwise));
    };
    require("/kind", kind, "another command");
    require("/version", NRU_VERSION, "another version");
    require("/details/axes", json::parse(d_sweep.to_json()), "another sweep");
    require("/trial", json::parse(d_work.trial(0).resolved), "another trial");
}

void sweep_folder::resume(campaign& work)
{
    std::ifstream file(batches_path());
    if (!file)
        return;
    std::uintmax_t whole_lines_bytes = 0;
    for (std::string line; std::getline(file, line) && !file.eof(); ++d_resumed_batches) {
        if (!replay(line, work))
            throw bad_input(fmt::format("{}:{}: is damaged; delete the line, or start afresh with "
                                        "--force",
                                        batches_path(), d_resumed_batches + 1));
        whole_lines_bytes += line.size() + 1;
    }
    // A kill can leave half a line. That batch is run again.
    fs::resize_file(batches_path(), whole_lines_bytes);
}

void sweep_folder::add_batch(const task& done, const std::vector<score>& scores)
{
    json_object line;
    line.add("point", done.point).add("batch", done.batch).add("trials", done.trials);
    write_line(d_batches, batches_path(), line.add_json("scores", pack_scores(scores)).text());
    write_finished_points();
}

void sweep_folder::write_finished_points()
{
    for (; d_written_points < d_work.finished_points(); ++d_written_points)
        for (const auto& line : d_sweep.lines(d_work, d_written_points))
            write_line(d_points, points_path(), line);
}

} // namespace gr::nru::sim
