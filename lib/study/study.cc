#include "study/study.h"

#include "study/changes.h"
#include "study/figures.h"
#include "support/text.h"

#include <algorithm>
#include <filesystem>

namespace gr::nru::study {
namespace {

constexpr std::size_t max_comparisons = 100;
constexpr std::size_t max_figures = 12;
/// Of a whole study, since all their trials are held in memory.
constexpr std::size_t max_points = 10'000;

/// A checked value with its raw form, which a trial's reader is to check instead.
struct entry {
    field value;
    const node& raw;
};

/// A map whose keys the user chooses.
std::vector<entry> members_of(const entry& map)
{
    if (!map.value.is_map() && map.raw.type != node::kind::null)
        map.value.fail("expected a map, such as {channel.snr_db: 3}");
    std::vector<std::string> names;
    for (const node& child : map.raw.children)
        names.push_back(child.key);
    const section keys(map.value, names);
    std::vector<entry> members;
    for (const node& child : map.raw.children)
        members.push_back({ keys[child.key], child });
    return members;
}

std::vector<entry> members_at(const section& keys, const node& raw, const std::string& key)
{
    return keys.has(key) ? members_of({ keys[key], *raw.find(key) }) : std::vector<entry>();
}

const std::string& trial_key(const entry& member)
{
    const std::string& key = member.raw.key;
    if (!std::all_of(key.begin(), key.end(), [](unsigned char letter) {
            return std::isalnum(letter) ||
                   std::string_view("_.*[]").find(letter) != std::string::npos;
        }))
        member.value.fail("expected a key of the trial, such as ues.0.pucch.format");
    return key;
}

void append_changes(const std::vector<entry>& members, std::vector<change>& changes)
{
    for (const entry& member : members)
        changes.push_back({ trial_key(member), to_yaml(member.raw), &member.raw });
}

change read_override(const std::string& assignment)
{
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
        throw bad_input(
            fmt::format("--set {}: expected KEY=VALUE, such as seed=2", excerpt(assignment)));
    return { assignment.substr(0, equals), assignment.substr(equals + 1), nullptr };
}

std::string read_prose(const section& keys, const std::string& key)
{
    std::string text = keys.has(key) ? keys[key].text() : "";
    text.erase(text.find_last_not_of(" \n") + 1);
    return text;
}

std::vector<std::string> read_axis_values(const entry& axis)
{
    if (!axis.value.is_list()) {
        const std::string& range = axis.value.text();
        try {
            return sim::read_values(range, "the sweep");
        } catch (const bad_input& error) {
            axis.value.fail(error.what());
        }
    }
    std::vector<std::string> values;
    for (const node& value : axis.raw.children)
        values.push_back(to_yaml(value));
    return values;
}

sim::sweep read_sweep(const section& keys, const std::vector<entry>& members)
{
    std::vector<sim::axis> axes;
    axes.reserve(members.size());
    for (const entry& member : members)
        axes.push_back({ trial_key(member), read_axis_values(member) });
    try {
        return sim::sweep(axes);
    } catch (const bad_input& error) {
        keys.fail("sweep", error.what());
    }
}

void read_target(const field& value, method& how)
{
    std::vector<std::string> names;
    for (const auto& rate : rate_definitions())
        names.emplace_back(rate.name);
    const section keys(value, names);
    unsigned given = 0;
    for (const auto& rate : rate_definitions()) {
        if (!keys.has(rate.name))
            continue;
        how.target_rate = &rate;
        how.target = keys[rate.name].number(1e-6, 0.999);
        ++given;
    }
    if (given != 1)
        value.fail("expected one rate and its value, such as {bler: 0.01}");
}

method read_method(const section& keys)
{
    method how;
    for (const field& item : keys["measure"].items(1, max_figures)) {
        std::string name = lower_case(item.text());
        name.erase(std::remove(name.begin(), name.end(), ' '), name.end());
        if (std::count(how.figures.begin(), how.figures.end(), name) > 0)
            item.fail(excerpt(name) + " is given twice");
        how.figures.push_back(name);
    }
    if (const auto rnti = keys.find("rnti"))
        how.rnti = rnti->integer(0, 65535);
    if (const auto channel = keys.find("channel"))
        how.channel = channel->choice<channel_kind>(
            { { "pucch", channel_kind::pucch }, { "pusch", channel_kind::pusch } });
    if (const auto target = keys.find("target"))
        read_target(*target, how);
    how.trials = keys.integer("trials", 1, sim::highest_count, how.trials);
    how.psd_limit_dbm = keys.number("psd_limit_dbm", -100, 100, how.psd_limit_dbm);
    how.ue_power_dbm = keys.number("ue_power_dbm", -100, 100, how.ue_power_dbm);
    return how;
}

reference read_reference(const field& value, const comparison& measured)
{
    std::vector<std::string> known = measured.method.figures;
    known.emplace_back("name");
    const section keys(value, known);
    reference result{ keys["name"].text(), "", {} };
    for (const variant& variant : measured.variants)
        if (variant.name == result.name)
            keys.fail("name", "a variant has this name already");
    for (const auto& figure : measured.method.figures) {
        if (!keys.has(figure))
            continue;
        if (!result.figure.empty())
            keys.fail(figure, "a reference gives one figure");
        result.figure = figure;
        for (const field& item : keys[figure].items(measured.sweep.size(), measured.sweep.size()))
            result.values.push_back(item.number(-1e12, 1e12));
    }
    if (result.figure.empty())
        value.fail("expected one of the measured figures, with a value for each point");
    return result;
}

class study_reader
{
public:
    study_reader(const document& text, const std::vector<std::string>& overrides)
        : d_text(text), d_keys(field(text), { "title", "description", "trial", "comparisons" })
    {
        for (const auto& assignment : overrides)
            d_overrides.push_back(read_override(assignment));
    }

    config read()
    {
        config study{ std::filesystem::path(d_text.name()).stem(),
                      d_keys["title"].text(),
                      read_prose(d_keys, "description"),
                      {} };
        const std::vector<field> items = d_keys["comparisons"].items(1, max_comparisons);
        const node& list = *d_text.root().find("comparisons");
        if (list.children.empty())
            d_keys.fail("comparisons", "expected a list of maps, each with a title and a measure");
        for (std::size_t i = 0; i < items.size(); ++i) {
            comparison next = read_comparison({ items[i], list.children[i] });
            for (const comparison& earlier : study.comparisons)
                if (earlier.title == next.title)
                    items[i].fail("an earlier comparison has the same title; each needs its own");
            study.comparisons.push_back(std::move(next));
        }
        return study;
    }

private:
    comparison read_comparison(const entry& given)
    {
        const section keys(given.value, { "title", "description", "set", "variants", "sweep",
                                          "measure", "trials", "rnti", "channel", "target",
                                          "psd_limit_dbm", "ue_power_dbm", "reference" });
        const auto axes = members_at(keys, given.raw, "sweep");
        comparison result{ keys["title"].text(),
                           read_prose(keys, "description"),
                           read_method(keys),
                           read_sweep(keys, axes),
                           {},
                           std::nullopt };
        const auto variants = members_at(keys, given.raw, "variants");
        d_points += std::max<std::size_t>(variants.size(), 1) * result.sweep.size();
        if (d_points > max_points)
            given.value.fail(fmt::format("a study may have at most {} points", max_points));

        std::vector<change> base;
        append_changes(members_at(d_keys, d_text.root(), "trial"), base);
        append_changes(members_at(keys, given.raw, "set"), base);
        base.insert(base.end(), d_overrides.begin(), d_overrides.end());
        const auto add_variant = [&](const std::string& name, const std::vector<entry>& own) {
            result.variants.push_back(build_variant(name, base, own, axes, result, given.raw.line));
        };
        for (const entry& variant : variants)
            add_variant(variant.raw.key, members_of(variant));
        if (variants.empty())
            add_variant("measured", {});

        keys.locate_errors([&] { validate_method(result); });
        if (const auto published = keys.find("reference"))
            result.reference = read_reference(*published, result);
        return result;
    }

    variant build_variant(const std::string& name,
                          std::vector<change> changes,
                          const std::vector<entry>& own,
                          const std::vector<entry>& axes,
                          const comparison& whole,
                          unsigned line) const
    {
        variant result{ name, {}, {} };
        append_changes(own, changes);
        for (auto each = changes.end() - own.size(); each != changes.end(); ++each)
            result.changes.push_back(each->key + ": " + each->value);
        const std::size_t first_swept = changes.size();
        append_changes(axes, changes);
        for (std::size_t point = 0; point < whole.sweep.size(); ++point) {
            const auto values = whole.sweep.values_at(point);
            for (std::size_t i = 0; i < values.size(); ++i)
                changes[first_swept + i].value = values[i];
            try {
                result.trials.push_back(build_trial(changes, d_text.name(), line));
            } catch (const bad_input& error) {
                throw bad_input(fmt::format("{} (variant \"{}\" of \"{}\")", error.what(),
                                            excerpt(name), excerpt(whole.title)));
            }
        }
        return result;
    }

    const document& d_text;
    section d_keys;
    std::vector<change> d_overrides;
    std::size_t d_points = 0;
};

} // namespace

config read_study(const document& text, const std::vector<std::string>& overrides)
{
    return study_reader(text, overrides).read();
}

} // namespace gr::nru::study
