#pragma once

#include <nlohmann/json.hpp>

#include <functional>
#include <string>

namespace gr::nru::iq {

constexpr std::size_t max_metadata_bytes = std::size_t(256) << 20;

/// Takes one element of "captures" or "annotations".
using element_handler = std::function<void(const nlohmann::json&)>;

struct list_handlers {
    element_handler capture;
    element_handler annotation;
};

/// Parses SigMF metadata in any encoding that decode_text() knows. Its two long lists go to the
/// handlers an element at a time, and are empty in the result. Throws bad_input on a syntax error,
/// a duplicate key or an exceeded limit.
nlohmann::json
parse_sigmf_json(std::string_view bytes, const std::string& name, const list_handlers& handlers);

/// The same for a file. A long one in UTF-8 is never held in memory.
nlohmann::json load_sigmf_json(const std::string& path, const list_handlers& handlers);

/// Whether the file is in a legacy code page, so that parsing loses its accented letters.
bool is_in_legacy_code_page(const std::string& path);

/// The key of an object as it is spelt there, in any letter case; `key` itself if it is absent.
std::string spelling_of(const nlohmann::json& object, const std::string& key);

/// A member in any letter case; null if it is absent or null.
const nlohmann::json* find_member(const nlohmann::json& object, const std::string& key);

} // namespace gr::nru::iq
