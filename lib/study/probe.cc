#include "study/probe.h"

#include "pucch/modulator.h"
#include "sim/chain.h"

#include <algorithm>

namespace gr::nru::study {
namespace {

double squared_distance(const burst& a, const burst& b)
{
    double sum = 0;
    for (std::size_t i = 0; i < a.values.size(); ++i)
        sum += std::norm(a.values[i] - b.values[i]);
    return sum / a.values.size();
}

} // namespace

std::vector<const ue_config*> chosen_ues(const trial_config& trial, const method& how)
{
    if (how.rnti)
        return { &trial.ue(*how.rnti) };
    std::vector<const ue_config*> all;
    all.reserve(trial.ues.size());
    for (const auto& ue : trial.ues)
        all.push_back(&ue);
    return all;
}

channel_kind chosen_channel(const ue_config& ue, const method& how)
{
    return how.channel.value_or(ue.pucch ? channel_kind::pucch : channel_kind::pusch);
}

score pool(const trial_config& trial, const method& how, const std::vector<score>& scores)
{
    score sum;
    for (const ue_config* ue : chosen_ues(trial, how)) {
        score own;
        for (const score& each : scores) {
            if (each.rnti != ue->rnti)
                continue;
            for (const auto& [name, count] : each.counts)
                if (each.channel == chosen_channel(*ue, how) || own.counts.count(name) == 0)
                    own.counts[name] = count;
        }
        sum += own;
    }
    return sum;
}

probe::probe(const trial_config& trial, const method& how, unsigned threads)
    : d_trial(trial), d_how(how), d_threads(threads)
{
}

const channel_summary& probe::waveform()
{
    if (!d_waveform) {
        const ue_config* ue = chosen_ues(d_trial, d_how).front();
        for (auto& summary : summarise_channels(d_trial, d_how.psd_limit_dbm))
            if (summary.ue == ue && summary.channel == chosen_channel(*ue, d_how))
                d_waveform = std::move(summary);
    }
    return d_waveform.value();
}

score probe::simulate(const trial_config& trial, std::uint64_t trials) const
{
    if (!d_how.warms_up) {
        sim::chain link(trial, 0);
        link.run(trials * sim::slots_per_trial(trial));
        return pool(trial, d_how, link.scores());
    }
    // No point stops early, so that all variants meet the same draws.
    sim::stopping_rule rule;
    rule.errors = sim::highest_count;
    rule.max_trials = trials;
    sim::campaign work({ trial }, rule);
    sim::run(work, d_threads);
    return pool(trial, d_how, work.result(0).scores);
}

const score& probe::counts()
{
    if (!d_counts)
        d_counts = simulate(d_trial, d_how.trials);
    return *d_counts;
}

const std::optional<sim::crossing>& probe::crossing()
{
    if (std::exchange(d_has_searched, true))
        return d_crossing;
    const rate_definition& rate = *d_how.target_rate;
    const bool rises = rate.name == std::string_view("throughput");
    const auto as_failure = [&](double share) { return rises ? 1 - share : share; };

    const double power_db = 2 * to_db(chosen_ues(d_trial, d_how).front()->amplitude);
    trial_config trial = d_trial;
    const auto curve = [&](double snr_db, std::uint64_t trials) {
        trial.channel.snr_db = snr_db - power_db;
        const score seen = simulate(trial, std::max<std::uint64_t>(trials, 1));
        const auto share = rate_of(seen, rate);
        return share ? sim::rate_sample{ as_failure(*share), seen[rate.trials] }
                     : sim::rate_sample{};
    };
    d_crossing = sim::find_crossing(curve, as_failure(d_how.target),
                                    d_trial.channel.snr_db.value_or(0), d_how.trials);
    return d_crossing;
}

std::optional<double> probe::min_squared_distance() const
{
    std::vector<burst> codewords;
    for (const ue_config* ue : chosen_ues(d_trial, d_how)) {
        pucch::modulator modulator(d_trial.carrier, *ue->pucch);
        const pucch::resource& resource = ue->main_resource();
        for (const auto& message : short_messages(resource, { ue->uci.bits, ue->pucch->has_sr }))
            modulator.modulate(0, message, resource.rb_sets.front(), codewords.emplace_back());
    }
    std::optional<double> least;
    for (std::size_t i = 0; i < codewords.size(); ++i)
        for (std::size_t j = 0; j < i; ++j) {
            const double distance = squared_distance(codewords[i], codewords[j]);
            least = std::min(distance, least.value_or(distance));
        }
    return least;
}

} // namespace gr::nru::study
