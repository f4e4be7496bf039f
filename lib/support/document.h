#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace gr::nru {

/// A YAML or JSON value that remembers where it was written.
struct node {
    enum class kind { null, scalar, list, map };

    kind type = kind::null;
    /// The line in the file, from 1; 0 for a value set by an override.
    unsigned line = 0;
    /// Its key, if it is a member of a map.
    std::string key;
    /// A scalar as written. Nothing is converted before a reader says what it expects.
    std::string text;
    std::vector<node> children;

    /// Filled in by readers: this value as JSON, and the defaults that a map took.
    mutable std::string resolved;
    mutable std::vector<std::pair<std::string, std::string>> defaults;

    const node* find(std::string_view member) const;
};

struct document_limits {
    std::size_t bytes = 1 << 20;
    /// Counted after aliases are expanded.
    std::size_t values = 100'000;
    unsigned depth = 16;
};

/// A parsed trial or script. Read its values through `field` and `section`.
class document
{
public:
    /// `name` opens every error message. It may be empty for text that is not from a file.
    static document parse(std::string_view bytes, std::string name, document_limits limits = {});
    static document load(const std::string& path, document_limits limits = {});

    /// One plain value, such as that of a command-line flag.
    static document scalar(std::string text, std::string name);

    /// Applies "ues[0].pucch.format=2". `ues.0` works too, `ues[*]` is every element, the value
    /// is YAML, and `null` removes the key.
    void set(std::string_view assignment);

    const node& root() const { return d_root; }
    const std::string& name() const { return d_name; }

    /// The document as its readers understood it, with the defaults they took, as JSON.
    std::string resolved_json() const;

private:
    std::string d_name;
    node d_root;
};

/// The text as a JSON string, in quotes.
std::string json_string(std::string_view text);

} // namespace gr::nru
