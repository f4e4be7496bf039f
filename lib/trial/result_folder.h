#pragma once

#include "iq/writer.h"
#include "support/json_object.h"
#include "trial/config.h"

#include <map>

namespace gr::nru {

/// Throws bad_input if the file exists and `overwrite` is not set.
void refuse_to_replace(const std::string& path, bool overwrite);

/// A file of JSON Lines. Each line reaches it whole, so a kill leaves it readable.
class line_file
{
public:
    explicit line_file(const std::string& path) : d_file(path) {}
    ~line_file();

    /// Throws std::system_error, as on a full disk.
    void add(std::string_view line);
    void flush();

private:
    iq::output_file d_file;
    std::string d_waiting;
};

/// Where a command leaves its results for `nru report`. docs/results.md describes the format.
class result_folder
{
public:
    static constexpr int format_version = 1;

    /// Creates the folder and its manifest. `details` are further members of that. Throws bad_input
    /// for a folder that is not empty, unless `overwrite` is set, which removes earlier results.
    result_folder(std::string path,
                  const std::string& kind,
                  const trial_config* trial,
                  bool overwrite,
                  const json_object& details = {});

    /// The path of a file in it.
    std::string operator/(const std::string& name) const { return d_path + "/" + name; }

    /// Adds a line to NAME.jsonl.
    void add(const std::string& name, std::string_view line);
    void flush();

    /// Replaces scoreboard.jsonl.
    void write_scores(const std::vector<std::string>& lines) const;

private:
    std::string d_path;
    std::map<std::string, line_file> d_files;
};

/// How many slots of received samples a result folder keeps, in snapshot.sigmf-data.
constexpr unsigned snapshot_slots = 20;

/// The metadata of a recording at the carrier's rate whose first sample opens `first_slot`.
iq::write_options
recording_options(const trial_config& trial, unsigned antennas, slot_index first_slot);

} // namespace gr::nru
