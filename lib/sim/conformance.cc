#include "sim/conformance.h"

#include "sim/interval.h"
#include "sim/sweep.h"
#include "support/random.h"

namespace gr::nru::sim {
namespace {

/// The UE still sends now and then, so that the receiver is tested with all that it learns.
constexpr double silent_share = 0.75;

json_object subject_of(const conformance_case& test)
{
    json_object line;
    line.add("clause", test.clause).add("table", test.table).add("description", test.description);
    return line.add("scs_khz", test.scs_khz).add("metric", test.asked.rate);
}

} // namespace

std::optional<double> conformance_result::dtx_to_ack() const
{
    return silence ? rate_of(*silence, rate_named(dtx_requirement.rate)) : std::nullopt;
}

std::optional<double> conformance_result::margin_db() const
{
    return measured ? std::optional(*test.required_snr_db - measured->snr_db) : std::nullopt;
}

bool conformance_result::passed() const
{
    return dtx_to_ack().value_or(0) <= dtx_requirement.limit &&
           (!test.required_snr_db || margin_db() >= 0);
}

std::optional<bool> conformance_result::meets_target() const
{
    if (!test.target_snr_db)
        return std::nullopt;
    return measured && measured->snr_db <= *test.target_snr_db;
}

std::string to_json(const conformance_result& result)
{
    const auto& [test, measured, silence] = result;
    const auto bounds =
        silence ? interval_of(*silence, rate_named(dtx_requirement.rate)) : std::nullopt;
    const std::optional<double> none;
    return subject_of(test)
        .add("limit", test.asked.limit)
        .add("required_snr_db", test.required_snr_db)
        .add("measured_snr_db", measured ? measured->snr_db : none, 2)
        .add("standard_error_db", measured ? measured->standard_error_db : none, 2)
        .add("margin_db", result.margin_db(), 2)
        .add("target_snr_db", test.target_snr_db)
        .add("meets_target", result.meets_target())
        .add("dtx_to_ack", result.dtx_to_ack(), 6)
        .add("dtx_to_ack_low", bounds ? bounds->low : none, 6)
        .add("dtx_to_ack_high", bounds ? bounds->high : none, 6)
        .add("passed", result.passed())
        .text();
}

rate_sample failures(const requirement& asked, const score& score)
{
    const rate_definition& rate = rate_named(asked.rate);
    const auto value = rate_of(score, rate);
    if (!value)
        return {};
    return { asked.is_throughput() ? 1 - *value : *value, score[rate.trials] };
}

conformance_runner::conformance_runner(std::vector<std::string> overrides, unsigned threads)
    : d_overrides(std::move(overrides)), d_threads(threads)
{
}

trial_config conformance_runner::trial_of(const conformance_case& test) const
{
    trial_config trial =
        read_simulated_trial(document::parse(test.trial, "clause " + test.clause), d_overrides);
    if (!trial.channel.snr_db)
        throw bad_input("--set: a conformance test needs its channel.snr_db");
    return trial;
}

point_result conformance_runner::simulate(const trial_config& trial, std::uint64_t trials) const
{
    stopping_rule rule;
    rule.errors = highest_count;
    rule.max_trials = trials;
    campaign work({ trial }, rule);
    sim::run(work, d_threads);
    return work.result(0);
}

const score& conformance_runner::measure_silence(trial_config trial)
{
    const auto [known, is_new] = d_silences.try_emplace(trial.resolved);
    if (is_new) {
        trial.ues.front().uci.dtx_probability = silent_share;
        known->second = simulate(trial, dtx_requirement.trials).scores.front();
    }
    return known->second;
}

conformance_result conformance_runner::run(const conformance_case& test,
                                           const point_listener& on_point)
{
    trial_config trial = trial_of(test);
    conformance_result result{ test, {}, {} };
    if (trial.ues.front().pucch)
        result.silence = measure_silence(trial);
    if (!test.required_snr_db)
        return result;

    const requirement& asked = test.asked;
    random_stream seeds(trial.seed, "conformance " + test.table);
    const auto curve = [&](double snr_db, std::uint64_t trials) {
        trial.seed = seeds();
        trial.channel.snr_db = snr_db;
        const point_result point = simulate(trial, trials);
        json_object line = subject_of(test).add("snr_db", snr_db, 2);
        add_results(line, point, point.scores.front());
        on_point(line.text());
        return failures(asked, point.scores.front());
    };
    result.measured =
        find_crossing(curve, asked.failure_limit(),
                      test.target_snr_db.value_or(*test.required_snr_db), asked.trials);
    return result;
}

} // namespace gr::nru::sim
