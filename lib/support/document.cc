#include "support/document.h"

#include "support/error.h"
#include "support/text.h"
#include "support/yaml_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace gr::nru {
namespace {

using key_path = std::vector<std::string>;

key_path split_path(std::string_view path)
{
    key_path steps(1);
    for (const char letter : path) {
        if (letter == '.' || letter == '[')
            steps.emplace_back();
        else if (letter != ']' && letter != ' ')
            steps.back() += letter;
    }
    return steps;
}

void forget_lines(node& value)
{
    value.line = 0;
    for (auto& child : value.children)
        forget_lines(child);
}

void assign(node& target, const key_path& steps, std::size_t depth, const node& value)
{
    if (depth == steps.size()) {
        const std::string key = target.key;
        target = value;
        target.key = key;
        return;
    }
    const std::string& step = steps[depth];
    auto& children = target.children;

    if (target.type == node::kind::list) {
        if (step == "*") {
            for (auto& child : children)
                assign(child, steps, depth + 1, value);
            return;
        }
        std::size_t index = 0;
        const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), index);
        if (error != std::errc() || end != step.data() + step.size() || index >= children.size())
            throw bad_input(
                fmt::format("the list has no element \"{}\"; it has {}, counted from 0, "
                            "and [*] means all",
                            excerpt(step), children.size()));
        assign(children[index], steps, depth + 1, value);
        return;
    }
    if (target.type == node::kind::scalar)
        throw bad_input(fmt::format("\"{}\" is a plain value and has no key \"{}\"",
                                    excerpt(target.text), excerpt(step)));

    target.type = node::kind::map;
    auto member = std::find_if(children.begin(), children.end(),
                               [&](const node& child) { return child.key == step; });
    if (member == children.end()) {
        member = children.emplace(children.end());
        member->key = step;
    }
    if (depth + 1 == steps.size() && value.type == node::kind::null)
        children.erase(member);
    else
        assign(*member, steps, depth + 1, value);
}

std::string to_json(const node& value)
{
    if (!value.resolved.empty())
        return value.resolved;
    if (value.type == node::kind::null)
        return "null";
    if (value.type == node::kind::scalar)
        return json_string(value.text);

    const bool is_map = value.type == node::kind::map;
    std::string members;
    for (const auto& child : value.children)
        members += "," + (is_map ? json_string(child.key) + ":" : "") + to_json(child);
    for (const auto& [key, json] : value.defaults)
        members += "," + json_string(key) + ":" + json;
    members.erase(0, 1);
    return is_map ? "{" + members + "}" : "[" + members + "]";
}

} // namespace

const node* node::find(std::string_view member) const
{
    for (const auto& child : children)
        if (child.key == member)
            return &child;
    return nullptr;
}

document document::parse(std::string_view bytes, std::string name, document_limits limits)
{
    document result;
    result.d_name = std::move(name);
    result.d_root = parse_yaml(bytes, result.d_name, limits);
    return result;
}

document document::load(const std::string& path, document_limits limits)
{
    return parse(read_file(path, limits.bytes), path, limits);
}

document document::scalar(std::string text, std::string name)
{
    document result;
    result.d_name = std::move(name);
    result.d_root.type = node::kind::scalar;
    result.d_root.text = std::move(text);
    return result;
}

void document::set(std::string_view assignment)
{
    const std::string origin = "--set " + excerpt(assignment);
    const std::size_t equals = assignment.find('=');
    const key_path steps = split_path(assignment.substr(0, equals));
    if (equals == std::string_view::npos || std::count(steps.begin(), steps.end(), "") > 0 ||
        steps.size() > document_limits().depth)
        throw bad_input(origin + ": expected KEY=VALUE, such as carrier.cell_id=7");

    node value = parse_yaml(assignment.substr(equals + 1), origin, {});
    forget_lines(value);
    try {
        assign(d_root, steps, 0, value);
    } catch (const bad_input& error) {
        throw bad_input(origin + ": " + error.what());
    }
}

std::string document::resolved_json() const { return to_json(d_root); }

std::string json_string(std::string_view text)
{
    const auto is_plain = [](unsigned char letter) {
        return letter >= ' ' && letter != '"' && letter != '\\';
    };
    std::string json = "\"";
    if (std::all_of(text.begin(), text.end(), is_plain))
        return json.append(text).append("\"");
    for (const char letter : text) {
        if (letter == '"' || letter == '\\')
            json += '\\';
        if (static_cast<unsigned char>(letter) < ' ')
            json += fmt::format("\\u{:04x}", static_cast<int>(letter));
        else
            json += letter;
    }
    return json + '"';
}

} // namespace gr::nru
