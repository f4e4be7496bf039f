#include "study/figures.h"

#include "carrier/waveform_meter.h"
#include "study/probe.h"
#include "support/text.h"
#include "trial/scorer.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <set>

namespace gr::nru::study {
namespace {

constexpr auto distance_name = "min_squared_distance";

/// The two points that enclose a crossing share their draws, so their errors may add up: by at
/// most the root of 2 more than the standard error allows for.
constexpr double standard_errors_in_interval = 1.96 * M_SQRT2;

figure exactly(std::optional<double> value) { return { value, std::nullopt }; }

double max_power_per_hop_dbm(probe& point)
{
    double least = std::numeric_limits<double>::infinity();
    for (const hop& hop : point.waveform().where.hops)
        least = std::min(least, spreading_gain_db(point.trial().carrier, { { hop } }));
    return point.how().psd_limit_dbm + least;
}

/// `offset_db` + `sign` times the SNR that meets the target.
figure from_required_snr(probe& point, double offset_db, double sign)
{
    const auto& found = point.crossing();
    if (!found)
        return {};
    const double value = offset_db + sign * found->snr_db;
    const double spread = standard_errors_in_interval * found->standard_error_db;
    return { value, sim::interval{ value - spread, value + spread } };
}

/// The UE's highest power, less the power at which an antenna has the required SNR.
figure max_coupling_loss_db(probe& point)
{
    const channel_summary& sent = point.waveform();
    const double width_hz = sent.where.hops[0].subcarriers() * point.trial().carrier.scs_hz();
    const double noise_dbm = point.trial().noise_dbm + to_db(width_hz / 20e6);
    const double power_dbm = std::min(sent.max_power_dbm, point.how().ue_power_dbm);
    return from_required_snr(point, power_dbm - noise_dbm, -1);
}

struct named_figure {
    const char* name;
    figure (*measure)(probe&);
    bool needs_target = false;
};

const std::vector<named_figure>& named_figures()
{
    static const std::vector<named_figure> all = {
        { "papr_db", [](probe& point) { return exactly(point.waveform().papr_db); } },
        { "cubic_metric_db",
          [](probe& point) { return exactly(point.waveform().cubic_metric_db); } },
        { "occupied_bandwidth_mhz",
          [](probe& point) { return exactly(point.waveform().occupied_bandwidth_hz / 1e6); } },
        { "max_power_dbm", [](probe& point) { return exactly(point.waveform().max_power_dbm); } },
        { "max_power_per_hop_dbm",
          [](probe& point) { return exactly(max_power_per_hop_dbm(point)); } },
        { "code_rate", [](probe& point) { return exactly(point.waveform().code_rate()); } },
        { distance_name, [](probe& point) { return exactly(point.min_squared_distance()); } },
        { "required_snr_db", [](probe& point) { return from_required_snr(point, 0, 1); }, true },
        { "max_coupling_loss_db", max_coupling_loss_db, true },
    };
    return all;
}

template <typename Definition>
const Definition* find_named(const std::vector<Definition>& all, std::string_view name)
{
    const auto found =
        std::find_if(all.begin(), all.end(), [&](const auto& each) { return each.name == name; });
    return found == all.end() ? nullptr : &*found;
}

/// The one count that a name stands for, or the two of a ratio.
std::vector<std::string> counts_in(const std::string& name)
{
    if (name == "feedback_delay_slots")
        return { "feedback_delay_sum", "verdicts" };
    const std::size_t slash = name.find('/');
    if (slash == std::string::npos)
        return { name };
    return { name.substr(0, slash), name.substr(slash + 1) };
}

figure measure_figure(probe& point, const std::string& name)
{
    if (const auto* named = find_named(named_figures(), name))
        return named->measure(point);
    const score& counts = point.counts();
    if (const auto* rate = find_named(rate_definitions(), name))
        return { rate_of(counts, *rate), sim::interval_of(counts, *rate) };
    const auto parts = counts_in(name);
    const double divisor = parts.size() == 2 ? counts[parts[1]] : 1;
    return divisor > 0 ? exactly(counts[parts[0]] / divisor) : figure{};
}

outcome measure_point(const trial_config& trial, const method& how, unsigned threads)
{
    probe point(trial, how, threads);
    outcome result;
    for (const auto& name : how.figures)
        result.figures.push_back(measure_figure(point, name));
    if (point.has_counts())
        result.counts = point.counts();
    return result;
}

void validate_codewords(const trial_config& trial, const method& how)
{
    std::set<std::tuple<prb_list, unsigned, unsigned>> places;
    for (const ue_config* ue : chosen_ues(trial, how)) {
        if (!ue->pucch || ue->uci.harq || ue->main_resource().format != 0)
            throw bad_key("measure", fmt::format("{} needs format 0 without a live codebook, which "
                                                 "rnti {} does not have",
                                                 distance_name, ue->rnti));
        const pucch::resource& resource = ue->main_resource();
        const allocation where = allocate(trial.carrier, resource, resource.rb_sets.front(), {});
        places.emplace(where.prbs(), where.first_symbol(), where.end_symbol());
    }
    if (places.size() > 1)
        throw bad_key("measure",
                      fmt::format("{} needs all UEs on the same PRBs and symbols", distance_name));
}

void validate_ues(const trial_config& trial, const method& how)
{
    for (const ue_config* ue : chosen_ues(trial, how)) {
        const channel_kind channel = chosen_channel(*ue, how);
        if (channel == channel_kind::pucch ? !ue->pucch : !ue->pusch)
            throw bad_key("channel",
                          fmt::format("rnti {} has no {}", ue->rnti, to_string(channel)));
    }
    if (std::count(how.figures.begin(), how.figures.end(), distance_name) > 0)
        validate_codewords(trial, how);
}

/// The names that a comparison may measure, given what its trials count.
std::vector<std::string> available_names(const score& counted)
{
    std::vector<std::string> names;
    for (const auto& named : named_figures())
        names.emplace_back(named.name);
    for (const auto& rate : rate_definitions())
        if (counted.counts.count(rate.chances) > 0)
            names.emplace_back(rate.name);
    for (const auto& count : counted.counts)
        names.push_back(count.first);
    return names;
}

[[noreturn]] void
refuse(const std::string& key, const std::string& name, const std::vector<std::string>& names)
{
    const std::string closest = closest_word(name, names);
    throw bad_key(key, fmt::format("\"{}\" is not a figure of this trial{} Its figures are {}",
                                   excerpt(name),
                                   closest.empty() ? "." : "; did you mean " + closest + "?",
                                   fmt::join(names, ", ")));
}

} // namespace

bool outcome::equals(const outcome& other) const
{
    return std::equal(figures.begin(), figures.end(), other.figures.begin(), other.figures.end(),
                      [](const figure& a, const figure& b) { return a.value == b.value; }) &&
           counts.value_or(score{}).counts == other.counts.value_or(score{}).counts;
}

bool is_rate(std::string_view name) { return find_named(rate_definitions(), name) != nullptr; }

void validate_method(const comparison& comparison)
{
    const method& how = comparison.method;
    score counted;
    for (const variant& variant : comparison.variants) {
        for (const trial_config& trial : variant.trials)
            validate_ues(trial, how);
        counted += pool(variant.trials.front(), how, scorer(variant.trials.front(), 0).scores());
    }
    const auto names = available_names(counted);
    const auto require = [&](const char* key, const std::string& name) {
        if (std::count(names.begin(), names.end(), name) == 0)
            refuse(key, name, names);
    };
    if (how.target_rate != nullptr)
        require("target", how.target_rate->name);
    for (const auto& name : how.figures) {
        const auto* named = find_named(named_figures(), name);
        if (named != nullptr && named->needs_target && how.target_rate == nullptr)
            throw bad_key("target", name + " needs this key, such as {bler: 0.01}");
        const auto parts = counts_in(name);
        for (const auto& part : parts) {
            require("measure", part);
            if (parts.size() == 2 && counted.counts.count(part) == 0)
                throw bad_key("measure", part + " is not a count; a ratio takes two counts");
        }
    }
}

std::vector<outcome>
measure(const comparison& comparison, unsigned threads, const std::function<void()>& on_point)
{
    std::vector<outcome> outcomes(comparison.points());
    const unsigned workers = std::min<std::size_t>(threads, outcomes.size());
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    const auto serve = [&] {
        const std::size_t length = comparison.sweep.size();
        for (std::size_t i = next++; i < outcomes.size(); i = next++) {
            outcomes[i] = measure_point(comparison.variants[i / length].trials[i % length],
                                        comparison.method, threads / workers);
            const std::lock_guard lock(mutex);
            if (on_point)
                on_point();
        }
    };
    std::vector<std::future<void>> running(workers);
    for (auto& worker : running)
        worker = std::async(std::launch::async, serve);
    for (auto& worker : running)
        worker.get();
    return outcomes;
}

} // namespace gr::nru::study
