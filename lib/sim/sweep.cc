#include "sim/sweep.h"

#include "sim/interval.h"
#include "support/text.h"

#include <nlohmann/json.hpp>

namespace gr::nru::sim {
namespace {

constexpr std::size_t max_points = 10'000;

/// Splits at the separators that are outside brackets and braces, and trims the parts.
std::vector<std::string> split(std::string_view text, char separator)
{
    std::vector<std::string> parts(1);
    int depth = 0;
    for (const char letter : text) {
        depth += (letter == '[' || letter == '{') - (letter == ']' || letter == '}');
        if (letter == separator && depth == 0)
            parts.emplace_back();
        else if (letter != ' ' || !parts.back().empty())
            parts.back() += letter;
    }
    for (auto& part : parts)
        part.erase(part.find_last_not_of(' ') + 1);
    return parts;
}

std::vector<std::string> read_range(const std::vector<std::string>& parts,
                                    const std::string& origin)
{
    const auto number = [&](unsigned i) {
        return field(document::scalar(parts[i], origin)).number(-1e12, 1e12);
    };
    const double from = number(0);
    const double step = number(1);
    const double to = number(2);
    const double steps = from == to ? 0 : (to - from) / step + 1e-9;
    if (step == 0 || steps < 0)
        throw bad_input(fmt::format("{}: a step of {} does not lead from {} to {}; expected "
                                    "FROM:STEP:TO",
                                    origin, step, from, to));
    if (steps >= max_points)
        throw bad_input(
            fmt::format("{}: a step of {} gives more than {} points", origin, step, max_points));
    std::vector<std::string> values;
    for (unsigned i = 0; i <= steps; ++i) {
        const double value = from + i * step;
        // Rounded, so that steps of 0.1 give 0 and 0.3.
        values.push_back(fmt::format("{:.13g}", std::abs(value / step) < 1e-9 ? 0 : value));
    }
    return values;
}

std::string value_as_json(const std::string& yaml)
{
    return nlohmann::json::accept(yaml) ? nlohmann::json::parse(yaml).dump() : json_string(yaml);
}

/// A line's `channel` is the physical one.
std::string member_for(const std::string& key) { return key == "channel" ? "channel_keys" : key; }

} // namespace

std::vector<std::string> read_values(std::string_view text, const std::string& origin)
{
    std::vector<std::string> values;
    for (const auto& item : split(text, ',')) {
        const auto parts = split(item, ':');
        if (item.empty() || (parts.size() != 1 && parts.size() != 3))
            throw bad_input(fmt::format("{}: \"{}\" is not allowed; expected FROM:STEP:TO, one "
                                        "value, or several with commas between them",
                                        origin, excerpt(text)));
        const auto more = parts.size() == 3 ? read_range(parts, origin) : parts;
        values.insert(values.end(), more.begin(), more.end());
    }
    return values;
}

sweep::sweep(std::vector<axis> axes) : d_axes(std::move(axes))
{
    for (auto each = d_axes.begin(); each != d_axes.end(); ++each) {
        if (std::any_of(d_axes.begin(), each, [&](const axis& a) { return a.key == each->key; }))
            throw bad_input(excerpt(each->key) + ": is swept twice");
        if (each->values.empty())
            throw bad_input(excerpt(each->key) + ": has no values to sweep");
        d_size *= each->values.size();
        if (d_size > max_points)
            throw bad_input(fmt::format("a sweep may have at most {} points", max_points));
    }
}

std::vector<std::string> sweep::values_at(std::size_t point) const
{
    std::vector<std::string> values(d_axes.size());
    for (std::size_t i = d_axes.size(); i-- > 0; point /= d_axes[i].values.size())
        values[i] = d_axes[i].values[point % d_axes[i].values.size()];
    return values;
}

std::vector<std::string> sweep::overrides_at(std::size_t point) const
{
    std::vector<std::string> overrides = values_at(point);
    for (unsigned i = 0; i < d_axes.size(); ++i)
        overrides[i].insert(0, d_axes[i].key + "=");
    return overrides;
}

std::vector<trial_config> sweep::trials(const document& text) const
{
    std::vector<trial_config> all;
    for (std::size_t point = 0; point < d_size; ++point)
        all.push_back(read_simulated_trial(text, overrides_at(point)));
    return all;
}

std::vector<std::string> sweep::lines(const campaign& work, std::size_t point) const
{
    json_object swept;
    swept.add("point", point).add("snr_db", work.trial(point).channel.snr_db);
    const auto values = values_at(point);
    for (unsigned i = 0; i < d_axes.size(); ++i)
        if (d_axes[i].key != snr_key)
            swept.add_json(member_for(d_axes[i].key), value_as_json(values[i]));

    std::vector<std::string> all;
    for (const score& score : work.result(point).scores) {
        json_object line = swept;
        add_results(line, work.result(point), score);
        all.push_back(line.text());
    }
    return all;
}

std::string sweep::to_json() const
{
    std::vector<std::string> items;
    for (const auto& [key, values] : d_axes) {
        std::vector<std::string> json(values.size());
        std::transform(values.begin(), values.end(), json.begin(), value_as_json);
        items.push_back(json_object()
                            .add("key", key)
                            .add_json("values", fmt::format("[{}]", fmt::join(json, ",")))
                            .text());
    }
    return fmt::format("[{}]", fmt::join(items, ","));
}

void add_results(json_object& line, const point_result& result, const score& score)
{
    line.add("rnti", score.rnti).add("channel", to_string(score.channel));
    line.add("trials", result.trials);
    line.add("stopped_by", result.has_enough_errors ? "errors" : "max_trials");
    for (const auto& rate : rate_definitions()) {
        if (score.counts.count(rate.chances) == 0)
            continue;
        const auto bounds = interval_of(score, rate);
        line.add(rate.name, rate_of(score, rate));
        line.add(fmt::format("{}_low", rate.name),
                 bounds ? std::optional(bounds->low) : std::nullopt);
        line.add(fmt::format("{}_high", rate.name),
                 bounds ? std::optional(bounds->high) : std::nullopt);
    }
    if (score["verdicts"] > 0)
        line.add("feedback_delay_slots",
                 static_cast<double>(score["feedback_delay_sum"]) / score["verdicts"], 3);
    for (const auto& [name, count] : score.counts)
        line.add(name, count);
}

} // namespace gr::nru::sim
