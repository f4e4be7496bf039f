#include "support/field.h"

#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace gr::nru {
namespace {

std::string_view trimmed(std::string_view text)
{
    const auto first = text.find_first_not_of(" \t\n");
    if (first == std::string_view::npos)
        return {};
    return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

/// A scalar in lower case, without the space around it. Empty for any other value.
std::string word_of(const node& value) { return lower_case(trimmed(value.text)); }

/// Removes a finite number from the front of the text. The locale plays no part.
std::optional<double> take_number(std::string_view& text)
{
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
        text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || !std::isfinite(value))
        return std::nullopt;
    text.remove_prefix(end - text.data());
    return value;
}

std::optional<double> parse_number(std::string_view text)
{
    const auto value = take_number(text);
    return text.empty() ? value : std::nullopt;
}

/// Decimal, "0x1234", or a number without a fraction such as "30.0" or "1e6".
std::optional<std::int64_t> parse_integer(std::string_view text)
{
    const bool is_hex = text.substr(0, 2) == "0x";
    const char* last = text.data() + text.size();
    std::int64_t value = 0;
    const auto [end, error] =
        std::from_chars(text.data() + (is_hex ? 2 : 0), last, value, is_hex ? 16 : 10);
    if (error == std::errc() && end == last)
        return value;
    const auto number = parse_number(text);
    if (number && *number == std::floor(*number) && std::abs(*number) <= 0x1p53)
        return static_cast<std::int64_t>(*number);
    return std::nullopt;
}

std::optional<double> parse_frequency(std::string_view text)
{
    const auto value = take_number(text);
    if (!value)
        return std::nullopt;
    const std::string_view unit = trimmed(text);
    double scale = 1;
    for (const std::string prefix : { "", "k", "m", "g" }) {
        for (const char* base : { "", "hz", "sps", "s/s" })
            if (unit == prefix + base)
                return std::round(*value * scale * 1e3) / 1e3; // so that 5.18 GHz is 5.18e9
        scale *= 1e3;
    }
    return std::nullopt;
}

std::string describe(const node& value)
{
    switch (value.type) {
    case node::kind::null:
        return "an empty value";
    case node::kind::list:
        return "a list";
    case node::kind::map:
        return "a map";
    default:
        return parse_number(value.text) ? excerpt(value.text) : '"' + excerpt(value.text) + '"';
    }
}

} // namespace

field::field(const document& document) : d_document(&document), d_node(&document.root()) {}

field::field(const field& parent, const node& value, std::string path)
    : d_document(parent.d_document), d_node(&value), d_path(std::move(path))
{
}

void field::fail(const std::string& reason) const
{
    std::string place;
    if (d_node->line == 0 && !d_path.empty())
        place = "--set ";
    else if (d_node->line == 0 && d_node->type == node::kind::scalar)
        place = d_document->name() + ": ";
    else if (!d_document->name().empty())
        place = fmt::format("{}:{}: ", d_document->name(), std::max(d_node->line, 1U));
    throw bad_input(place + (d_path.empty() ? "" : d_path + ": ") + reason);
}

void field::expected(const std::string& what) const
{
    fail(fmt::format("{} is not allowed; expected {}", describe(*d_node), what));
}

std::int64_t field::integer(std::int64_t min, std::int64_t max) const
{
    const auto value = parse_integer(word_of(*d_node));
    if (!value || *value < min || *value > max)
        expected(min == max ? std::to_string(min)
                            : fmt::format("a whole number in {}..{}", min, max));
    d_node->resolved = std::to_string(*value);
    return *value;
}

unsigned field::one_of(const std::vector<unsigned>& allowed) const
{
    const auto value = parse_integer(word_of(*d_node));
    std::vector<std::string> words;
    for (const unsigned option : allowed) {
        words.push_back(std::to_string(option));
        if (value == option) {
            d_node->resolved = words.back();
            return option;
        }
    }
    expected(list_alternatives(words));
}

double field::number(double min, double max) const
{
    const auto value = parse_number(word_of(*d_node));
    if (!value || *value < min || *value > max)
        expected(fmt::format("a number from {} to {}", min, max));
    d_node->resolved = fmt::to_string(*value);
    return *value;
}

double field::frequency(double min, double max) const
{
    const auto value = parse_frequency(word_of(*d_node));
    if (!value || *value < min || *value > max)
        expected(fmt::format("{:g} to {:g} Hz, as a number or with a unit such as MHz", min, max));
    d_node->resolved = fmt::to_string(*value);
    return *value;
}

bool field::flag() const
{
    const std::string word = word_of(*d_node);
    const bool value = word == "true" || word == "yes" || word == "on" || word == "1";
    if (!value && word != "false" && word != "no" && word != "off" && word != "0")
        expected("true or false");
    d_node->resolved = value ? "true" : "false";
    return value;
}

const std::string& field::text() const
{
    if (d_node->type != node::kind::scalar)
        expected("text");
    return d_node->text;
}

bit_vector field::bits(std::size_t max_count) const
{
    const std::string word = word_of(*d_node);
    if (d_node->type != node::kind::scalar || word.find_first_not_of("01") != std::string::npos)
        expected("bits, such as \"0110\"");
    if (word.size() > max_count)
        fail(fmt::format("{} bits are given; at most {} are allowed", word.size(), max_count));
    return to_bits(word);
}

std::size_t field::word_index(const std::vector<std::string>& words) const
{
    const auto found = std::find(words.begin(), words.end(), word_of(*d_node));
    if (found == words.end())
        expected(list_alternatives(words));
    d_node->resolved = json_string(*found);
    return found - words.begin();
}

std::vector<field> field::items(std::size_t min_count, std::size_t max_count) const
{
    std::vector<field> elements;
    if (d_node->type == node::kind::scalar)
        elements.push_back(*this);
    else if (!is_list())
        expected("a list");
    for (const auto& child : d_node->children)
        elements.push_back({ *this, child, fmt::format("{}[{}]", d_path, elements.size()) });
    if (elements.size() < min_count || elements.size() > max_count)
        fail(fmt::format("a list of {} is not allowed; expected a list of {}", elements.size(),
                         min_count == max_count ? std::to_string(min_count)
                                                : fmt::format("{}..{}", min_count, max_count)));
    return elements;
}

section::section(field map, const std::vector<std::string>& keys) : d_map(std::move(map))
{
    if (!d_map.is_map() && d_map.d_node->type != node::kind::null)
        d_map.expected("a map with the keys " + list_alternatives(keys));
    for (const auto& child : d_map.d_node->children) {
        if (std::find(keys.begin(), keys.end(), child.key) != keys.end())
            continue;
        const std::string closest = closest_word(child.key, keys);
        member(child, excerpt(child.key))
            .fail(fmt::format("unknown key{} The keys here are {}",
                              closest.empty() ? "." : "; did you mean " + closest + "?",
                              fmt::join(keys, ", ")));
    }
}

field section::member(const node& value, const std::string& key) const
{
    return { d_map, value, d_map.d_path.empty() ? key : d_map.d_path + "." + key };
}

bool section::has(const std::string& key) const { return d_map.d_node->find(key) != nullptr; }

std::optional<field> section::find(const std::string& key) const
{
    if (const node* value = d_map.d_node->find(key))
        return member(*value, key);
    return std::nullopt;
}

field section::operator[](const std::string& key) const
{
    if (auto value = find(key))
        return *value;
    fail(key, "this key is required");
}

std::int64_t section::integer(const std::string& key,
                              std::int64_t min,
                              std::int64_t max,
                              std::int64_t fallback) const
{
    if (const auto given = find(key))
        return given->integer(min, max);
    note_default(key, std::to_string(fallback));
    return fallback;
}

double section::number(const std::string& key, double min, double max, double fallback) const
{
    if (const auto given = find(key))
        return given->number(min, max);
    note_default(key, fmt::to_string(fallback));
    return fallback;
}

bool section::flag(const std::string& key, bool fallback) const
{
    if (const auto given = find(key))
        return given->flag();
    note_default(key, fallback ? "true" : "false");
    return fallback;
}

void section::note_default(const std::string& key, std::string json) const
{
    auto& defaults = d_map.d_node->defaults;
    if (std::none_of(defaults.begin(), defaults.end(),
                     [&](const auto& noted) { return noted.first == key; }))
        defaults.emplace_back(key, std::move(json));
}

void section::forbid(const std::vector<std::string>& keys, const std::string& reason) const
{
    for (const auto& key : keys)
        if (has(key))
            fail(key, reason);
}

void section::fail(const std::string& key, const std::string& reason) const
{
    const node* nearest = d_map.d_node;
    for (std::size_t start = 0; start < key.size();) {
        const std::size_t end = std::min(key.find('.', start), key.size());
        const node* child = nearest->find(std::string_view(key).substr(start, end - start));
        if (child == nullptr)
            break;
        nearest = child;
        start = end + 1;
    }
    // An empty file has no line, but is not an override.
    node place;
    place.line = d_map.d_path.empty() && nearest == d_map.d_node ? std::max(nearest->line, 1U)
                                                                 : nearest->line;
    member(place, key).fail(reason);
}

} // namespace gr::nru
