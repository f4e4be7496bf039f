#include "sim/campaign.h"

#include "sim/interval.h"

#include <sched.h>

#include <algorithm>
#include <future>
#include <mutex>

namespace gr::nru::sim {

campaign::campaign(std::vector<trial_config> trials, stopping_rule rule)
    : d_rule(std::move(rule)), d_rate(&rate_named(d_rule.rate))
{
    if (d_rule.errors == 0 || d_rule.max_trials == 0)
        throw bad_input("errors and max_trials must be at least 1");
    for (auto& trial : trials)
        d_points.push_back({ std::move(trial), {}, 0, {} });
}

bool campaign::is_finished(const point& point) const
{
    return point.result.has_enough_errors || point.result.trials == d_rule.max_trials;
}

std::uint64_t campaign::trials_in(const point& point, std::uint64_t batch) const
{
    const std::uint64_t whole = batch_trials(point.trial);
    return batch > d_rule.max_trials / whole ? 0
                                             : std::min(whole, d_rule.max_trials - batch * whole);
}

std::uint64_t campaign::fewest_errors(const point& point) const
{
    std::optional<std::uint64_t> fewest;
    for (const score& score : point.result.scores)
        if (score[d_rate->chances] > 0)
            fewest = std::min(score[d_rate->events], fewest.value_or(highest_count));
    return fewest.value_or(0);
}

std::optional<task> campaign::take_task()
{
    const auto ahead = [](const point& point) { return point.next_batch - point.result.batches; };
    point* best = nullptr;
    for (point& each : d_points) {
        each.next_batch = std::max(each.next_batch, each.result.batches);
        while (each.early.count(each.next_batch) > 0)
            ++each.next_batch;
        if (!is_finished(each) && trials_in(each, each.next_batch) > 0 &&
            (best == nullptr || ahead(each) < ahead(*best)))
            best = &each;
    }
    if (best == nullptr)
        return std::nullopt;
    const std::uint64_t batch = best->next_batch++;
    return task{ static_cast<std::size_t>(best - d_points.data()), batch, trials_in(*best, batch) };
}

void campaign::count(point& point, const std::vector<score>& scores) const
{
    point_result& result = point.result;
    if (result.batches == 0)
        result.scores = scores;
    else
        for (unsigned i = 0; i < result.scores.size(); ++i)
            result.scores[i] += scores.at(i);
    result.trials += trials_in(point, result.batches++);
    result.has_enough_errors = fewest_errors(point) >= d_rule.errors;
}

void campaign::complete(const task& done, std::vector<score> scores)
{
    point& point = d_points.at(done.point);
    if (done.batch < point.result.batches || done.trials != trials_in(point, done.batch))
        return;
    point.early.emplace(done.batch, std::move(scores));
    while (!is_finished(point)) {
        const auto next = point.early.extract(point.result.batches);
        if (next.empty())
            return;
        count(point, next.mapped());
    }
}

std::size_t campaign::finished_points() const
{
    return std::find_if(d_points.begin(), d_points.end(),
                        [this](const point& point) { return !is_finished(point); }) -
           d_points.begin();
}

double campaign::progress() const
{
    double sum = 0;
    for (const point& point : d_points)
        sum += std::min(1.0, std::max(static_cast<double>(point.result.trials) / d_rule.max_trials,
                                      static_cast<double>(fewest_errors(point)) / d_rule.errors));
    return sum / size();
}

unsigned available_threads()
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

void run(campaign& work, unsigned threads, const batch_listener& on_batch)
{
    std::mutex mutex;
    std::exception_ptr failure;
    const auto take_task = [&] {
        const std::lock_guard lock(mutex);
        return failure ? std::nullopt : work.take_task();
    };
    const auto serve = [&] {
        try {
            while (const auto next = take_task()) {
                const auto scores = run_batch(work.trial(next->point), next->batch, next->trials);
                const std::lock_guard lock(mutex);
                work.complete(*next, scores);
                if (on_batch)
                    on_batch(*next, scores);
            }
        } catch (...) {
            const std::lock_guard lock(mutex);
            failure = std::current_exception();
        }
    };

    std::vector<std::future<void>> others;
    for (unsigned i = 1; i < threads; ++i)
        others.push_back(std::async(std::launch::async, serve));
    serve();
    others.clear(); // waits for them
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace gr::nru::sim
