#pragma once

#include <string>
#include <utility>
#include <vector>

namespace gr::nru::iq {

/// Fields of the `nru` extension: each a name, without "nru:", and its value as JSON.
using nru_fields = std::vector<std::pair<std::string, std::string>>;

/// The fields as members of a JSON object, each opening with a comma and `separator`.
inline std::string to_members(const nru_fields& fields, const std::string& separator)
{
    std::string text;
    for (const auto& [name, value] : fields)
        text.append(",").append(separator).append("\"nru:" + name + "\": ").append(value);
    return text;
}

} // namespace gr::nru::iq
