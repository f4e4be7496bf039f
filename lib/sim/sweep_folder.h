#pragma once

#include "sim/sweep.h"

#include <fstream>

namespace gr::nru::sim {

/// The result folder of a sweep. It keeps each batch as it comes, so a run that was cut short can
/// go on from there.
class sweep_folder
{
public:
    /// Gives the campaign the batches that the folder holds. Throws bad_input for a folder with
    /// anything but the same sweep in it, unless `overwrite` is set, which starts afresh.
    /// The sweep and the campaign must outlive it.
    sweep_folder(std::string path, const sweep& points, campaign& work, bool overwrite);

    std::size_t resumed_batches() const { return d_resumed_batches; }

    /// Keeps a batch that the campaign has just taken, and the points that it finishes. Throws
    /// std::system_error, as on a full disk.
    void add_batch(const task& done, const std::vector<score>& scores);

private:
    std::string batches_path() const { return d_path + "/batches.jsonl"; }
    std::string points_path() const { return d_path + "/points.jsonl"; }
    void check_manifest() const;
    void resume(campaign& work);
    void write_finished_points();

    std::string d_path;
    const sweep& d_sweep;
    const campaign& d_work;
    std::size_t d_resumed_batches = 0;
    std::size_t d_written_points = 0;
    std::ofstream d_batches;
    std::ofstream d_points;
};

} // namespace gr::nru::sim
