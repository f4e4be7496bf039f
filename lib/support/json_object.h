#pragma once

#include "support/document.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

namespace gr::nru {

/// Writes one JSON object on one line, with the members in the order given.
class json_object
{
public:
    /// Takes numbers, flags, text, other objects, and optionals and lists of those.
    template <typename T>
    json_object& add(std::string_view key, const T& value)
    {
        open(key);
        append(value);
        return *this;
    }

    /// A number rounded for reading.
    json_object& add(std::string_view key, std::optional<double> value, int decimals)
    {
        double scale = 1;
        while (decimals-- > 0)
            scale *= 10;
        // Adding zero turns -0 into 0.
        return add(key, value ? std::optional(std::rint(*value * scale) / scale + 0.0) : value);
    }

    /// A value that is JSON already.
    json_object& add_json(std::string_view key, std::string_view json)
    {
        open(key);
        d_text += json;
        return *this;
    }

    std::string text() const { return d_text.empty() ? "{}" : d_text + '}'; }

private:
    void put(std::string_view text) { d_text += text; }

    void open(std::string_view key)
    {
        if (d_text.empty())
            d_text.reserve(256);
        put(d_text.empty() ? "{\"" : ",\"");
        put(key);
        put("\":");
    }

    template <typename T>
    void append(const std::optional<T>& value)
    {
        if (value)
            append(*value);
        else
            put("null");
    }

    template <typename Number>
    void append_number(Number value)
    {
        std::array<char, 32> digits;
        const char* end = std::to_chars(digits.begin(), digits.end(), value).ptr;
        const std::string_view text(digits.data(), end - digits.data());
        put(text);
        if (std::is_floating_point_v<Number> && text.find_first_of(".e") == std::string_view::npos)
            put(".0");
    }

    template <typename T>
    void append(const T& value)
    {
        if constexpr (std::is_same_v<T, json_object>) {
            put(value.text());
        } else if constexpr (std::is_convertible_v<T, std::string_view>) {
            put(json_string(value));
        } else if constexpr (std::is_same_v<T, bool>) {
            put(value ? "true" : "false");
        } else if constexpr (std::is_arithmetic_v<T>) {
            if (std::isfinite(static_cast<double>(value)))
                append_number(value);
            else
                put("null");
        } else {
            std::string_view separator;
            put("[");
            for (const auto& element : value) {
                put(std::exchange(separator, ","));
                append(element);
            }
            put("]");
        }
    }

    std::string d_text;
};

} // namespace gr::nru
