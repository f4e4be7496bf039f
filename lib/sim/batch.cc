#include "sim/batch.h"

#include "sim/chain.h"
#include "support/json_object.h"
#include "support/random.h"

#include <nlohmann/json.hpp>

namespace gr::nru::sim {
namespace {

constexpr std::uint64_t usual_batch_trials = 2000;

/// The receiver has learnt the delay profile once it has heard this many occasions.
constexpr std::uint64_t heard_in_warm_up = 200;
constexpr std::uint64_t max_warm_up_trials = 1000;

/// Beyond these, leakage between symbols or subcarriers matters, and the grid has none.
constexpr double max_offset_in_prefixes = 0.55;
constexpr double max_offset_in_subcarriers = 0.04;

void refuse_unmodelled(const trial_config& trial, const std::string& name)
{
    const auto refuse = [&](std::string_view key, const std::string& what) {
        throw bad_input(fmt::format("{}{}{}: a simulation works on the resource grid and cannot "
                                    "model {}; use nru run",
                                    name, name.empty() ? "" : ": ", key, what));
    };
    const carrier& carrier = trial.carrier;
    if (trial.interference.has_recording())
        refuse("channel.interference", "a recorded interferer");
    if (trial.sync.mode != sync::mode::aligned)
        refuse("sync.mode", "any mode but aligned");
    const double max_us =
        1e6 * max_offset_in_prefixes * carrier.prefix_length(1) / carrier.sample_rate();
    if (std::abs(trial.channel.timing_offset_us) > max_us)
        refuse("channel.timing_offset_us", fmt::format("{} us, which is beyond {:.2f} us",
                                                       trial.channel.timing_offset_us, max_us));
    const double max_hz = max_offset_in_subcarriers * carrier.scs_hz();
    if (std::abs(trial.channel.cfo_hz) > max_hz)
        refuse("channel.cfo_hz",
               fmt::format("{} Hz, which is beyond {:.0f} Hz", trial.channel.cfo_hz, max_hz));
}

/// Longer where the UE is often silent or blocked.
std::uint64_t warm_up_trials(const trial_config& trial)
{
    double heard = 1;
    for (const auto& ue : trial.ues)
        heard = std::min(heard, 1 - ue.uci.dtx_probability);
    for (const auto& interferer : trial.interference.interferers)
        heard *= 1 - interferer.load;
    return heard * max_warm_up_trials > heard_in_warm_up ? std::llround(heard_in_warm_up / heard)
                                                         : max_warm_up_trials;
}

channel_kind channel_named(const std::string& name)
{
    return name == to_string(channel_kind::pusch) ? channel_kind::pusch : channel_kind::pucch;
}

} // namespace

trial_config read_simulated_trial(document text, const std::vector<std::string>& overrides)
{
    for (const auto& assignment : overrides)
        text.set(assignment);
    const trial_config given = read_trial(text);
    refuse_unmodelled(given, text.name());
    if (!given.closed_loop)
        text.set("harq_loop=closed");
    if (!given.fading_is_given)
        text.set("channel.fading=per_slot");
    return read_trial(text);
}

slot_index slots_per_trial(const trial_config& trial)
{
    unsigned period = 1;
    for (const auto& ue : trial.ues)
        period = std::max({ period, ue.pucch ? ue.pucch->occasions.period : 1,
                            ue.pusch ? ue.pusch->period_slots : 1 });
    return period;
}

std::uint64_t batch_trials(const trial_config& trial)
{
    // A change of the delay profile falls in a batch's first half.
    const slot_index change = trial.channel.then ? trial.channel.then->slot : 0;
    return std::max<std::uint64_t>(usual_batch_trials, 2 * change / slots_per_trial(trial));
}

std::vector<score> run_batch(const trial_config& trial, std::uint64_t number, std::uint64_t trials)
{
    // Counting starts at the same slot whatever the warm-up, to keep the draws of a sweep alike.
    const slot_index period = slots_per_trial(trial);
    const slot_index first_counted = max_warm_up_trials * period;
    const slot_index warm_up = warm_up_trials(trial) * period;

    trial_config own = trial;
    own.seed = random_stream(trial.seed, "batch", number)();
    if (own.channel.then)
        own.channel.then->slot += first_counted;

    chain link(own, first_counted - warm_up);
    link.run(warm_up);
    link.reset_scores();
    link.run(trials * period);
    return link.scores();
}

std::string pack_scores(const std::vector<score>& scores)
{
    std::vector<std::string> items;
    for (const auto& score : scores) {
        json_object counts;
        for (const auto& [name, count] : score.counts)
            counts.add(name, count);
        items.push_back(json_object()
                            .add("rnti", score.rnti)
                            .add("channel", to_string(score.channel))
                            .add("counts", counts)
                            .text());
    }
    return fmt::format("[{}]", fmt::join(items, ","));
}

std::vector<score> unpack_scores(std::string_view json)
{
    std::vector<score> scores;
    try {
        for (const auto& item : nlohmann::json::parse(json)) {
            scores.push_back({ item.at("rnti"), channel_named(item.at("channel")), {} });
            for (const auto& [name, count] : item.at("counts").items())
                scores.back().counts[name] = count;
        }
    } catch (const nlohmann::json::exception& error) {
        throw bad_input(fmt::format("not the counts of a batch: {}", error.what()));
    }
    return scores;
}

} // namespace gr::nru::sim
