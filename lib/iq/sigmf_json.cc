#include "iq/sigmf_json.h"

#include "support/error.h"
#include "support/text.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <set>

namespace gr::nru::iq {
namespace {

using nlohmann::json;

constexpr std::size_t max_depth = 32;
constexpr std::size_t max_values_held = 500'000;

class tree_builder final : public json::json_sax_t
{
public:
    tree_builder(const std::string& name, const list_handlers& handlers, json& root)
        : d_name(name), d_handlers(handlers), d_root(root)
    {
    }

    bool null() override { return add(nullptr); }
    bool boolean(bool value) override { return add(value); }
    bool number_integer(number_integer_t value) override { return add(value); }
    bool number_unsigned(number_unsigned_t value) override { return add(value); }
    bool number_float(number_float_t value, const string_t&) override { return add(value); }
    bool string(string_t& value) override { return add(std::move(value)); }
    bool binary(binary_t&) override { return false; }
    bool start_object(std::size_t) override { return open(json::object()); }
    bool start_array(std::size_t) override { return open(json::array()); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool key(string_t& key) override
    {
        // Case is ignored only as deep as SigMF's own keys lie; an extension may hold any data.
        level& object = d_open.back();
        const bool is_sigmf_key = d_open.size() == 1 || lower_case(key.substr(0, 5)) == "core:";
        if (object.value.contains(key) ||
            (is_sigmf_key && !object.sigmf_keys.insert(lower_case(key)).second))
            fail(fmt::format("the key \"{}\" is given twice", excerpt(key)));
        object.key = key;
        return true;
    }

    bool parse_error(std::size_t, const std::string&, const json::exception& error) override
    {
        std::string_view reason = error.what();
        reason.remove_prefix(reason.find("] ") + 2);
        fail(fmt::format("is not valid JSON: {:.200}", reason.substr(0, reason.find("; last"))));
    }

private:
    struct level {
        json value;
        std::size_t values_before;
        std::string key;
        std::set<std::string> sigmf_keys;
    };

    bool open(json empty)
    {
        if (d_open.size() == max_depth)
            fail(fmt::format("is nested deeper than the limit of {} levels", max_depth));
        d_open.push_back({ std::move(empty), d_values, {}, {} });
        return true;
    }

    bool close()
    {
        json value = std::move(d_open.back().value);
        d_open.pop_back();
        return add(std::move(value));
    }

    bool add(json value)
    {
        if (++d_values > max_values_held)
            fail(fmt::format("has more than {} values besides its captures and annotations",
                             max_values_held));
        if (d_open.empty()) {
            d_root = std::move(value);
        } else if (d_open.back().value.is_object()) {
            d_open.back().value[d_open.back().key] = std::move(value);
        } else if (const element_handler* handler = handler_of_open_list()) {
            (*handler)(value);
            d_values = d_open.back().values_before;
        } else {
            d_open.back().value.push_back(std::move(value));
        }
        return true;
    }

    const element_handler* handler_of_open_list() const
    {
        const std::string list = d_open.size() == 2 ? lower_case(d_open[0].key) : "";
        if (list == "captures")
            return &d_handlers.capture;
        return list == "annotations" ? &d_handlers.annotation : nullptr;
    }

    [[noreturn]] void fail(const std::string& reason) const
    {
        throw bad_input(d_name + ": " + reason);
    }

    const std::string& d_name;
    const list_handlers& d_handlers;
    json& d_root;
    std::vector<level> d_open;
    std::size_t d_values = 0;
};

template <typename Input>
json build_tree(Input& input, const std::string& name, const list_handlers& handlers)
{
    json root;
    tree_builder builder(name, handlers, root);
    json::sax_parse(input, &builder);
    return root;
}

bool is_utf8_json(const std::string& path)
{
    std::ifstream file(path);
    return json::accept(file);
}

} // namespace

json parse_sigmf_json(std::string_view bytes,
                      const std::string& name,
                      const list_handlers& handlers)
{
    const std::string text = decode_text(bytes, name);
    return build_tree(text, name, handlers);
}

json load_sigmf_json(const std::string& path, const list_handlers& handlers)
{
    std::error_code no_size;
    const std::uintmax_t size = std::filesystem::file_size(path, no_size);
    if (!no_size && size > max_metadata_bytes)
        throw bad_input(
            fmt::format("{}: longer than the limit of {} bytes", path, max_metadata_bytes));
    if (no_size || size < 1 << 18 || !is_utf8_json(path))
        return parse_sigmf_json(read_file(path, max_metadata_bytes), path, handlers);
    std::ifstream file(path);
    return build_tree(file, path, handlers);
}

bool is_in_legacy_code_page(const std::string& path)
{
    if (is_utf8_json(path))
        return false;
    constexpr auto replacement_character = "\xef\xbf\xbd";
    const std::string text = decode_text(read_file(path, max_metadata_bytes), path);
    return text.find(replacement_character) != std::string::npos;
}

std::string spelling_of(const json& object, const std::string& key)
{
    if (object.is_object())
        for (auto member = object.begin(); member != object.end(); ++member)
            if (member.key().size() == key.size() && lower_case(member.key()) == key)
                return member.key();
    return key;
}

const json* find_member(const json& object, const std::string& key)
{
    const auto found = object.find(spelling_of(object, key));
    return found == object.end() || found->is_null() ? nullptr : &*found;
}

} // namespace gr::nru::iq
