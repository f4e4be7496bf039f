#include "study/changes.h"

#include "sim/batch.h"

#include <fmt/format.h>

#include <algorithm>

namespace gr::nru::study {
namespace {

using key_path = std::vector<std::string>;

/// What a document's messages start with where the value has no line.
constexpr std::string_view override_prefix = "--set ";

key_path steps_of(std::string_view key)
{
    key_path steps(1);
    for (const char letter : key) {
        if (letter == '.' || letter == '[')
            steps.emplace_back();
        else if (letter != ']')
            steps.back() += letter;
    }
    return steps;
}

const node* child_at(const node& parent, const std::string& step)
{
    if (parent.type != node::kind::list)
        return parent.find(step);
    for (std::size_t i = 0; i < parent.children.size(); ++i)
        if (step == std::to_string(i))
            return &parent.children[i];
    return nullptr;
}

/// How much of a key's path a change spells out, and the value at which that ends.
struct trace {
    std::size_t steps = 0;
    const node* value = nullptr;
};

trace follow(const change& change, const key_path& path)
{
    const key_path own = steps_of(change.key);
    const auto [own_end, path_end] =
        std::mismatch(own.begin(), own.end(), path.begin(), path.end(),
                      [](const auto& a, const auto& b) { return a == b || a == "*"; });
    if (own_end != own.end() && path_end != path.end())
        return {};
    trace found{ static_cast<std::size_t>(path_end - path.begin()), change.origin };
    for (; found.value != nullptr && found.steps < path.size(); ++found.steps) {
        const node* child = child_at(*found.value, path[found.steps]);
        if (child == nullptr)
            break;
        found.value = child;
    }
    return found;
}

/// Turns "--set KEY: reason" into "FILE:LINE: KEY: reason".
std::string relocate(std::string_view message,
                     const std::vector<change>& changes,
                     const std::string& file,
                     unsigned line)
{
    if (message.substr(0, override_prefix.size()) == override_prefix)
        message.remove_prefix(override_prefix.size());
    const key_path path = steps_of(message.substr(0, message.find(": ")));
    trace best;
    for (const change& change : changes)
        if (const trace found = follow(change, path); found.steps >= best.steps)
            best = found;
    if (best.steps > 0 && best.value == nullptr)
        return fmt::format("{}{}", override_prefix, message);
    return fmt::format("{}:{}: {}", file, best.steps > 0 ? best.value->line : line, message);
}

void apply(const change& change, const std::string& file, document& text)
{
    try {
        text.set(change.key + "=" + change.value);
    } catch (const bad_input& error) {
        if (change.origin == nullptr)
            throw;
        throw bad_input(fmt::format("{}:{}: {}", file, change.origin->line,
                                    error.what() + override_prefix.size()));
    }
}

std::string quoted_if_needed(const std::string& text)
{
    const bool is_plain = std::all_of(text.begin(), text.end(), [](unsigned char letter) {
        return std::isalnum(letter) || letter == '_' || letter == '.' || letter == '-';
    });
    const bool has_digit_or_letter = text.find_first_not_of(".-") != std::string::npos;
    return is_plain && has_digit_or_letter ? text : json_string(text);
}

} // namespace

std::string to_yaml(const node& value)
{
    if (value.type == node::kind::null)
        return "null";
    if (value.type == node::kind::scalar)
        return quoted_if_needed(value.text);
    const bool is_map = value.type == node::kind::map;
    std::vector<std::string> parts;
    parts.reserve(value.children.size());
    for (const node& child : value.children)
        parts.push_back((is_map ? quoted_if_needed(child.key) + ": " : "") + to_yaml(child));
    return fmt::format("{}{}{}", is_map ? '{' : '[', fmt::join(parts, ", "), is_map ? '}' : ']');
}

trial_config build_trial(const std::vector<change>& changes, const std::string& file, unsigned line)
{
    document text = document::parse("{}", "");
    for (const change& change : changes)
        apply(change, file, text);
    try {
        return sim::read_simulated_trial(text);
    } catch (const bad_input& error) {
        throw bad_input(relocate(error.what(), changes, file, line));
    }
}

} // namespace gr::nru::study
