#include "support/yaml_parser.h"

#include "support/error.h"
#include "support/text.h"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <istream>
#include <map>
#include <optional>

namespace gr::nru {
namespace {

[[noreturn]] void refuse(const std::string& name, unsigned line, const std::string& reason)
{
    throw bad_input(fmt::format("{}{}: {}", name.empty() ? "line " : name + ":", line, reason));
}

/// Whatever the limit on all values is; a list that grows takes up to three times its size.
constexpr std::size_t max_list_length = 1'000'000;

/// Feeds the parser, and stops it from reading too far beyond the last value that it reported.
/// yaml-cpp holds back all that might turn out to be a key, at some 200 bytes for each one read.
class rationed_text : public std::streambuf
{
public:
    rationed_text(std::string& text, const std::string& name) : d_text(text), d_name(name) {}

    void note_value(unsigned line)
    {
        d_reported = d_given;
        d_line = line;
    }

private:
    static constexpr std::size_t portion = 4096;
    static constexpr std::size_t max_ahead = 1 << 20;

    int_type underflow() override
    {
        if (d_given == d_text.size())
            return traits_type::eof();
        if (d_given - d_reported > max_ahead)
            refuse(d_name, d_line,
                   fmt::format("what follows is longer than the limit of {} bytes for one value; "
                               "is a bracket left open?",
                               max_ahead));
        char* first = &d_text[d_given];
        const std::size_t count = std::min(portion, d_text.size() - d_given);
        d_given += count;
        setg(first, first, first + count);
        return traits_type::to_int_type(*first);
    }

    std::string& d_text;
    const std::string& d_name;
    std::size_t d_given = 0;
    std::size_t d_reported = 0;
    unsigned d_line = 1;
};

/// After "---" a bracket cannot open a key, so the parser need not hold back a whole JSON file.
void mark_start_of_json(std::string& text)
{
    const std::size_t first = text.find_first_not_of(" \r\n");
    if (first != std::string::npos && (text[first] == '{' || text[first] == '['))
        text.insert(text.rfind('\n', first) + 1, "--- ");
}

/// Builds the tree from the parser's events, so that a limit stops it before memory is spent.
class tree_builder : public YAML::EventHandler
{
public:
    tree_builder(const std::string& name, const document_limits& limits, rationed_text& input)
        : d_name(name), d_limits(limits), d_input(input)
    {
    }

    node root;

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override
    {
        add(make(node::kind::null, mark), anchor);
    }

    void OnScalar(const YAML::Mark& mark,
                  const std::string&,
                  YAML::anchor_t anchor,
                  const std::string& text) override
    {
        node scalar = make(node::kind::scalar, mark);
        scalar.text = text;
        add(std::move(scalar), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override
    {
        const auto found = d_anchors.find(anchor);
        if (found == d_anchors.end())
            refuse(d_name, mark.line + 1, "an alias cannot refer to the value that holds it");
        count_copy(found->second, mark.line + 1, d_open.size());
        add(found->second, YAML::NullAnchor);
    }

    void OnSequenceStart(const YAML::Mark& mark,
                         const std::string&,
                         YAML::anchor_t anchor,
                         YAML::EmitterStyle::value) override
    {
        d_open.push_back({ make(node::kind::list, mark), anchor, {}, {} });
    }

    void OnMapStart(const YAML::Mark& mark,
                    const std::string&,
                    YAML::anchor_t anchor,
                    YAML::EmitterStyle::value) override
    {
        d_open.push_back({ make(node::kind::map, mark), anchor, {}, {} });
    }

    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct collection {
        node value;
        YAML::anchor_t anchor;
        std::optional<node> pending_key;
        std::map<std::string, unsigned> key_lines;
    };

    void count(unsigned line, std::size_t depth, std::size_t copied_bytes)
    {
        d_input.note_value(line);
        d_copied_bytes += copied_bytes;
        if (depth > d_limits.depth)
            refuse(d_name, line,
                   fmt::format("nested deeper than the limit of {} levels", d_limits.depth));
        if (++d_values > d_limits.values)
            refuse(d_name, line,
                   fmt::format("more than the limit of {} values, with aliases expanded",
                               d_limits.values));
        if (d_copied_bytes > d_limits.bytes)
            refuse(
                d_name, line,
                fmt::format("aliases expand to more than the limit of {} bytes", d_limits.bytes));
    }

    void count_copy(const node& value, unsigned line, std::size_t depth)
    {
        count(line, depth, value.key.size() + value.text.size());
        for (const auto& child : value.children)
            count_copy(child, line, depth + 1);
    }

    node make(node::kind type, const YAML::Mark& mark)
    {
        node value;
        value.type = type;
        value.line = mark.line + 1;
        count(value.line, d_open.size(), 0);
        return value;
    }

    void close()
    {
        collection closed = std::move(d_open.back());
        d_open.pop_back();
        if (closed.key_lines.count("<<") > 0)
            merge(closed);
        add(std::move(closed.value), closed.anchor);
    }

    /// Replaces the merge key `<<` by those members of its maps that are not given.
    void merge(collection& map)
    {
        auto& members = map.value.children;
        const auto position = members.begin() + (map.value.find("<<") - members.data());
        const node merged = std::move(*position);
        members.erase(position);
        for (const auto& source :
             merged.type == node::kind::list ? merged.children : std::vector{ merged }) {
            if (source.type != node::kind::map)
                refuse(d_name, merged.line, "<< takes a map or a list of maps");
            for (const auto& member : source.children)
                if (map.key_lines.emplace(member.key, member.line).second)
                    members.push_back(member);
        }
    }

    void add(node value, YAML::anchor_t anchor)
    {
        if (anchor != YAML::NullAnchor) {
            count_copy(value, value.line, 0);
            d_anchors[anchor] = value;
        }
        if (d_open.empty()) {
            root = std::move(value);
            return;
        }
        collection& parent = d_open.back();
        if (parent.value.type == node::kind::map) {
            if (!parent.pending_key) {
                take_key(parent, std::move(value));
                return;
            }
            value.key = parent.pending_key->text;
            value.line = parent.pending_key->line;
            parent.pending_key.reset();
        }
        if (parent.value.children.size() == max_list_length)
            refuse(d_name, value.line,
                   fmt::format("more than the limit of {} values in one list or map",
                               max_list_length));
        parent.value.children.push_back(std::move(value));
    }

    void take_key(collection& map, node key)
    {
        if (key.type != node::kind::scalar)
            refuse(d_name, key.line, "a key must be a plain word");
        const auto [first, is_new] = map.key_lines.emplace(key.text, key.line);
        if (!is_new)
            refuse(d_name, key.line,
                   fmt::format("{}: duplicate key, already given on line {}", excerpt(key.text),
                               first->second));
        map.pending_key = std::move(key);
    }

    const std::string& d_name;
    const document_limits& d_limits;
    rationed_text& d_input;
    std::vector<collection> d_open;
    std::map<YAML::anchor_t, node> d_anchors;
    std::size_t d_values = 0;
    std::size_t d_copied_bytes = 0;
};

/// What is likely behind a syntax error.
std::string syntax_hint(const std::string& text)
{
    if (text.find("\n\t") != std::string::npos)
        return "; YAML is indented with spaces, not tabs";
    if (text.find("```") != std::string::npos)
        return "; remove the ``` lines of Markdown around it";
    if (text.find("\xc2\xa0") != std::string::npos)
        return "; the file has no-break spaces, where plain ones are needed";
    return "";
}

} // namespace

node parse_yaml(std::string_view bytes, const std::string& name, const document_limits& limits)
{
    if (bytes.size() > limits.bytes)
        refuse(name, 1, fmt::format("longer than the limit of {} bytes", limits.bytes));
    std::string text = decode_text(bytes, name);
    mark_start_of_json(text);
    rationed_text input(text, name);
    std::istream stream(&input);
    try {
        YAML::Parser parser(stream);
        tree_builder first(name, limits, input);
        parser.HandleNextDocument(first);
        // A closing "---" is harmless. The count is bounded because yaml-cpp reads a stray comma
        // as an endless run of empty documents.
        for (int empty_documents = 0;; ++empty_documents) {
            tree_builder next(name, limits, input);
            if (!parser.HandleNextDocument(next))
                return std::move(first.root);
            if (next.root.type != node::kind::null || empty_documents == 8)
                refuse(name, next.root.line, "more text follows the document; only one is allowed");
        }
    } catch (const YAML::Exception& error) {
        refuse(name, error.mark.line + 1, "not valid YAML: " + error.msg + syntax_hint(text));
    }
}

} // namespace gr::nru
