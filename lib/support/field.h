#pragma once

#include "support/document.h"
#include "support/error.h"
#include "support/types.h"

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace gr::nru {

/// The words that a key takes, each with its meaning.
template <typename T>
using choices = std::vector<std::pair<std::string, T>>;

/// One value of a document. Each accessor checks it, and on a mismatch throws bad_input as
/// "trial.yaml:9: ues[0].pucch.symbols: 15 is not allowed; expected a whole number in 1..14".
class field
{
public:
    /// The root. The document must outlive every field taken from it.
    explicit field(const document& document);

    bool is_list() const { return d_node->type == node::kind::list; }
    bool is_map() const { return d_node->type == node::kind::map; }

    std::int64_t integer(std::int64_t min, std::int64_t max) const;
    unsigned one_of(const std::vector<unsigned>& allowed) const;
    double number(double min, double max) const;
    /// In Hz, from "5.18e9", "5180 MHz" or "30.72 Msps".
    double frequency(double min, double max) const;
    bool flag() const;
    const std::string& text() const;
    /// "0110", quoted or not.
    bit_vector bits(std::size_t max_count) const;

    /// Letter case is ignored.
    template <typename T>
    T choice(const choices<T>& options) const
    {
        std::vector<std::string> words;
        for (const auto& option : options)
            words.push_back(option.first);
        return options[word_index(words)].second;
    }

    /// The elements of a list. A lone plain value counts as a list of one.
    std::vector<field> items(std::size_t min_count, std::size_t max_count) const;

    [[noreturn]] void fail(const std::string& reason) const;

private:
    friend class section;

    field(const field& parent, const node& value, std::string path);
    std::size_t word_index(const std::vector<std::string>& words) const;
    [[noreturn]] void expected(const std::string& what) const;

    const document* d_document;
    const node* d_node;
    std::string d_path;
};

/// A map with known keys. The accessors that take a default note it in the resolved document,
/// so call them only for the keys that apply.
class section
{
public:
    /// Refuses any other key, and suggests the nearest. An empty value is an empty map.
    section(field map, const std::vector<std::string>& keys);

    bool has(const std::string& key) const;
    std::optional<field> find(const std::string& key) const;
    /// A required key.
    field operator[](const std::string& key) const;

    std::int64_t integer(const std::string& key,
                         std::int64_t min,
                         std::int64_t max,
                         std::int64_t fallback) const;
    double number(const std::string& key, double min, double max, double fallback) const;
    bool flag(const std::string& key, bool fallback = false) const;

    /// The first option is the default.
    template <typename T>
    T choice(const std::string& key, const choices<T>& options) const
    {
        if (const auto given = find(key))
            return given->choice(options);
        note_default(key, json_string(options.front().first));
        return options.front().second;
    }

    void note_default(const std::string& key, std::string json) const;

    /// Refuses whichever of the keys is given.
    void forbid(const std::vector<std::string>& keys, const std::string& reason) const;

    /// Points at the key's line, or at the map's if the key is absent. "a.b" reaches deeper.
    [[noreturn]] void fail(const std::string& key, const std::string& reason) const;

    /// Runs a validator, and adds the file and line to the bad_key that it throws.
    template <typename Validator>
    auto locate_errors(Validator validator) const
    {
        try {
            return validator();
        } catch (const bad_key& error) {
            fail(error.key(), error.reason());
        }
    }

private:
    field member(const node& value, const std::string& key) const;

    field d_map;
};

} // namespace gr::nru
