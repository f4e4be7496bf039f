#include <gnuradio/nru/simulation.h>

#include "sim/sweep_folder.h"

namespace gr::nru {
namespace {

document text_of(const trial& trial)
{
    document text = document::parse(trial.text(), trial.name());
    for (const auto& assignment : trial.overrides())
        text.set(assignment);
    return text;
}

sim::sweep sweep_of(const std::vector<simulation::axis>& given)
{
    std::vector<sim::axis> axes;
    for (const auto& [key, values] : given)
        axes.push_back({ key, values });
    return sim::sweep(axes);
}

sim::task task_of(const simulation::batch& batch)
{
    return { batch.point, batch.number, batch.trials };
}

} // namespace

struct simulation::state {
    state(const trial& trial, const options& options)
        : base(trial), points(sweep_of(options.axes)),
          work(points.trials(text_of(trial)),
               { options.stop_on, options.errors, options.max_trials })
    {
        if (!options.folder.empty())
            folder.emplace(options.folder, points, work, options.force);
    }

    trial base;
    sim::sweep points;
    sim::campaign work;
    std::optional<sim::sweep_folder> folder;
};

simulation::simulation(const trial& trial, const options& options)
    : d_state(std::make_unique<state>(trial, options))
{
}

simulation::~simulation() = default;

std::optional<simulation::batch> simulation::take_batch()
{
    const auto task = d_state->work.take_task();
    return task ? std::optional(batch{ task->point, task->batch, task->trials }) : std::nullopt;
}

trial simulation::trial_of(const batch& batch) const
{
    return d_state->base.with(d_state->points.overrides_at(batch.point));
}

bool simulation::needs(const batch& batch) const { return d_state->work.needs(task_of(batch)); }

void simulation::complete(const batch& batch, const std::string& counts)
{
    const std::vector<score> scores = sim::unpack_scores(counts);
    d_state->work.complete(task_of(batch), scores);
    if (d_state->folder)
        d_state->folder->add_batch(task_of(batch), scores);
}

std::vector<std::string> simulation::lines() const
{
    std::vector<std::string> all;
    for (std::size_t point = 0, end = d_state->work.finished_points(); point < end; ++point)
        for (auto& line : d_state->points.lines(d_state->work, point))
            all.push_back(std::move(line));
    return all;
}

std::string simulation::run_batch(const trial& trial, std::uint64_t number, std::uint64_t trials)
{
    return sim::pack_scores(
        sim::run_batch(sim::read_simulated_trial(text_of(trial)), number, trials));
}

std::vector<std::string> simulation::read_values(const std::string& text, const std::string& key)
{
    return sim::read_values(text, key);
}

} // namespace gr::nru
