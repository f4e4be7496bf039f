#pragma once

#include "support/document.h"

#include <fmt/format.h>

#include <cmath>
#include <optional>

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
        const double scale = std::pow(10, decimals);
        // Adding zero turns -0 into 0.
        return add(key, value ? std::optional(std::round(*value * scale) / scale + 0.0) : value);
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
    void open(std::string_view key)
    {
        d_text.append(d_text.empty() ? "{\"" : ",\"").append(key).append("\":");
    }

    template <typename T>
    void append(const std::optional<T>& value)
    {
        if (value)
            append(*value);
        else
            d_text += "null";
    }

    template <typename T>
    void append(const T& value)
    {
        if constexpr (std::is_same_v<T, json_object>) {
            d_text += value.text();
        } else if constexpr (std::is_convertible_v<T, std::string_view>) {
            d_text += json_string(value);
        } else if constexpr (std::is_floating_point_v<T>) {
            const std::string digits = std::isfinite(value) ? fmt::to_string(value) : "null";
            d_text.append(digits).append(digits.find_first_of(".en") == std::string::npos ? ".0"
                                                                                          : "");
        } else if constexpr (std::is_arithmetic_v<T>) {
            d_text += fmt::to_string(value);
        } else {
            d_text += '[';
            for (const auto& element : value) {
                if (d_text.back() != '[')
                    d_text += ',';
                append(element);
            }
            d_text += ']';
        }
    }

    std::string d_text;
};

} // namespace gr::nru
