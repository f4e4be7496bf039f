#pragma once

#include "sim/batch.h"

#include <functional>

namespace gr::nru::sim {

/// When a point has been simulated enough.
struct stopping_rule {
    /// It stops once every UE and channel that has this rate has seen so many of its events,
    std::string rate = "bler";
    std::uint64_t errors = 100;
    /// or after this many trials.
    std::uint64_t max_trials = 20'000;
};

constexpr std::int64_t highest_count = 1'000'000'000'000;

/// One batch of one point.
struct task {
    std::size_t point = 0;
    std::uint64_t batch = 0;
    std::uint64_t trials = 0;
};

struct point_result {
    /// For each UE and channel, pooled over the batches.
    std::vector<score> scores;
    std::uint64_t batches = 0;
    std::uint64_t trials = 0;
    bool has_enough_errors = false;
};

/// The bookkeeping of a simulation of several trials, its points. Batches may be run anywhere and
/// come back in any order. They are counted in their own order, and those after the one that meets
/// the rule are left out, so the results depend on the seed alone.
class campaign
{
public:
    /// The trials come from read_simulated_trial(). Throws bad_input for an impossible rule.
    campaign(std::vector<trial_config> trials, stopping_rule rule);

    std::size_t size() const { return d_points.size(); }
    const trial_config& trial(std::size_t point) const { return d_points[point].trial; }
    const point_result& result(std::size_t point) const { return d_points[point].result; }

    /// The batch most likely to be needed that nobody has taken yet.
    std::optional<task> take_task();

    /// Also takes a batch of an earlier run, and ignores one that this run has no use for.
    void complete(const task& done, std::vector<score> scores);

    bool needs(const task& batch) const { return !is_finished(d_points.at(batch.point)); }

    /// How many points, from the first on, are finished.
    std::size_t finished_points() const;
    bool is_finished() const { return finished_points() == size(); }

    /// An estimate, from 0 to 1.
    double progress() const;

private:
    struct point {
        trial_config trial;
        point_result result;
        std::uint64_t next_batch = 0;
        /// Batches that wait for an earlier one.
        std::map<std::uint64_t, std::vector<score>> early;
    };

    bool is_finished(const point& point) const;
    /// Zero for a batch beyond the last.
    std::uint64_t trials_in(const point& point, std::uint64_t batch) const;
    std::uint64_t fewest_errors(const point& point) const;
    void count(point& point, const std::vector<score>& scores) const;

    stopping_rule d_rule;
    const rate_definition* d_rate;
    std::vector<point> d_points;
};

/// Is told of each batch once the campaign has it. Calls never overlap.
using batch_listener = std::function<void(const task&, const std::vector<score>&)>;

/// The cores that this process may use.
unsigned available_threads();

/// Runs a campaign to its end.
void run(campaign& work, unsigned threads, const batch_listener& on_batch = {});

} // namespace gr::nru::sim
