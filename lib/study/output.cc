#include "study/output.h"

#include <algorithm>
#include <charconv>

namespace gr::nru::study {
namespace {

using row = std::vector<std::string>;

/// Six digits tell apart all that a study can resolve.
std::string number_as_json(std::optional<double> value)
{
    if (!value || !std::isfinite(*value))
        return "null";
    return *value == std::floor(*value) ? fmt::format("{}", *value + 0.0)
                                        : fmt::format("{:.6g}", *value);
}

std::string swept_as_json(const std::string& yaml)
{
    double number = 0;
    const char* last = yaml.data() + yaml.size();
    const auto [end, error] = std::from_chars(yaml.data(), last, number);
    return error == std::errc() && end == last && std::isfinite(number) ? fmt::to_string(number)
                                                                        : json_string(yaml);
}

json_object subject_of(const config& study,
                       const comparison& comparison,
                       const std::string& variant,
                       std::size_t point)
{
    json_object line;
    line.add("study", study.name).add("comparison", comparison.title).add("variant", variant);
    const auto values = comparison.sweep.values_at(point);
    for (std::size_t i = 0; i < values.size(); ++i)
        line.add_json(comparison.sweep.axes()[i].key, swept_as_json(values[i]));
    return line;
}

void add_outcome(json_object& line, const method& how, const outcome& outcome)
{
    for (std::size_t i = 0; i < how.figures.size(); ++i) {
        const auto& [value, bounds] = outcome.figures[i];
        line.add_json(how.figures[i], number_as_json(value));
        if (bounds)
            line.add_json(how.figures[i] + "_low", number_as_json(bounds->low))
                .add_json(how.figures[i] + "_high", number_as_json(bounds->high));
    }
    if (!outcome.counts)
        return;
    json_object counts;
    for (const auto& [name, count] : outcome.counts->counts)
        counts.add(name, count);
    line.add("counts", counts);
}

/// Whether a later variant gives just what the first does, at every point.
bool changes_nothing(const comparison& comparison,
                     const std::vector<outcome>& outcomes,
                     std::size_t variant)
{
    const auto own = outcomes.begin() + variant * comparison.sweep.size();
    return variant > 0 && std::equal(own, own + comparison.sweep.size(), outcomes.begin(),
                                     [](const auto& a, const auto& b) { return a.equals(b); });
}

std::string to_cell(const std::string& name, std::optional<double> value)
{
    if (!value)
        return "-";
    if (is_rate(name))
        return fmt::format("{:.3g} %", 100 * *value);
    if (name.find("_db") != std::string::npos)
        return fmt::format("{:.2f}", *value);
    return std::abs(*value) >= 1000 ? fmt::format("{:.0f}", *value) : fmt::format("{:.4g}", *value);
}

std::string last_step(const std::string& key) { return key.substr(key.rfind('.') + 1); }

std::string align(const std::vector<row>& rows)
{
    std::vector<std::size_t> widths(rows.front().size());
    for (const row& cells : rows)
        for (std::size_t i = 0; i < cells.size(); ++i)
            widths[i] = std::max(widths[i], cells[i].size());
    std::string text;
    for (const row& cells : rows) {
        text += fmt::format("  {:<{}}", cells[0], widths[0]);
        for (std::size_t i = 1; i < cells.size(); ++i)
            text += fmt::format("  {:>{}}", cells[i], widths[i]);
        text += '\n';
    }
    return text;
}

/// What a variant or the reference gives for one figure, at each point of the sweep.
struct series {
    std::string name;
    row cells;
};

std::vector<series>
series_of(const comparison& comparison, const std::vector<outcome>& outcomes, std::size_t figure)
{
    const std::string& name = comparison.method.figures[figure];
    std::vector<series> all;
    auto next = outcomes.begin();
    for (const variant& variant : comparison.variants) {
        all.push_back({ variant.name, {} });
        for (std::size_t point = 0; point < comparison.sweep.size(); ++point)
            all.back().cells.push_back(to_cell(name, next++->figures[figure].value));
    }
    if (const auto& given = comparison.reference) {
        all.push_back({ given->name, {} });
        for (const double value : given->values)
            all.back().cells.push_back(given->figure == name ? to_cell(name, value) : "-");
    }
    return all;
}

/// A column for each figure.
std::string plain_table(const comparison& comparison, const std::vector<outcome>& outcomes)
{
    std::vector<row> rows = { { "" } };
    for (std::size_t figure = 0; figure < comparison.method.figures.size(); ++figure) {
        rows[0].push_back(comparison.method.figures[figure]);
        const auto all = series_of(comparison, outcomes, figure);
        for (std::size_t i = 0; i < all.size(); ++i) {
            if (figure == 0)
                rows.push_back({ all[i].name });
            rows[i + 1].push_back(all[i].cells.front());
        }
    }
    return align(rows);
}

/// One figure, with a column for each value of the last axis.
std::string
swept_table(const comparison& comparison, const std::vector<outcome>& outcomes, std::size_t figure)
{
    const auto& axes = comparison.sweep.axes();
    std::vector<row> rows = { axes.back().values };
    rows[0].insert(rows[0].begin(), fmt::format("{} by {}", comparison.method.figures[figure],
                                                last_step(axes.back().key)));
    auto all = series_of(comparison, outcomes, figure);
    if (comparison.reference && comparison.reference->figure != comparison.method.figures[figure])
        all.pop_back();
    for (const auto& [name, cells] : all)
        for (std::size_t point = 0; point < cells.size(); ++point) {
            if (point % axes.back().values.size() == 0) {
                rows.push_back({ name });
                const auto values = comparison.sweep.values_at(point);
                for (std::size_t i = 0; i + 1 < axes.size(); ++i)
                    rows.back()[0] += fmt::format(", {} {}", last_step(axes[i].key), values[i]);
            }
            rows.back().push_back(cells[point]);
        }
    return align(rows);
}

json_object describe(const comparison& comparison)
{
    const method& how = comparison.method;
    std::vector<json_object> variants;
    for (const variant& variant : comparison.variants)
        variants.push_back(json_object().add("name", variant.name).add("changes", variant.changes));
    json_object about;
    about.add("title", comparison.title).add("description", comparison.description);
    about.add("variants", variants).add_json("axes", comparison.sweep.to_json());
    about.add("figures", how.figures).add("trials", how.trials).add("rnti", how.rnti);
    if (how.target_rate != nullptr)
        about.add("target", json_object().add(how.target_rate->name, how.target));
    about.add("psd_limit_dbm", how.psd_limit_dbm).add("ue_power_dbm", how.ue_power_dbm);
    return about.add_json("trial", comparison.variants.front().trials.front().resolved);
}

} // namespace

std::vector<std::string>
to_json(const config& study, const comparison& comparison, const std::vector<outcome>& outcomes)
{
    std::vector<std::string> lines;
    const std::size_t length = comparison.sweep.size();
    for (std::size_t variant = 0; variant < comparison.variants.size(); ++variant) {
        const bool is_same = changes_nothing(comparison, outcomes, variant);
        for (std::size_t point = 0; point < length; ++point) {
            auto line = subject_of(study, comparison, comparison.variants[variant].name, point);
            if (is_same)
                line.add("same_as", comparison.variants.front().name);
            add_outcome(line, comparison.method, outcomes[variant * length + point]);
            lines.push_back(line.text());
        }
    }
    if (const auto& given = comparison.reference)
        for (std::size_t point = 0; point < length; ++point)
            lines.push_back(subject_of(study, comparison, given->name, point)
                                .add("reference", true)
                                .add(given->figure, given->values[point])
                                .text());
    return lines;
}

std::string to_table(const comparison& comparison, const std::vector<outcome>& outcomes)
{
    std::string text = comparison.title + "\n";
    if (comparison.sweep.axes().empty())
        text += plain_table(comparison, outcomes);
    else
        for (std::size_t figure = 0; figure < comparison.method.figures.size(); ++figure)
            text += (figure > 0 ? "\n" : "") + swept_table(comparison, outcomes, figure);
    for (std::size_t variant = 0; variant < comparison.variants.size(); ++variant)
        if (changes_nothing(comparison, outcomes, variant))
            text += fmt::format("  \"{}\" changes no figure or count against \"{}\"\n",
                                comparison.variants[variant].name, comparison.variants[0].name);
    return text;
}

json_object describe(const config& study)
{
    std::vector<json_object> comparisons;
    comparisons.reserve(study.comparisons.size());
    for (const comparison& each : study.comparisons)
        comparisons.push_back(describe(each));
    return json_object()
        .add("name", study.name)
        .add("title", study.title)
        .add("description", study.description)
        .add("comparisons", comparisons);
}

} // namespace gr::nru::study
