#pragma once

#include <stdexcept>
#include <string>

namespace gr::nru {

/// The user's input is wrong. `nru` exits with status 2, and Python raises ValueError.
class bad_input : public std::invalid_argument
{
public:
    using std::invalid_argument::invalid_argument;
};

/// A validator's refusal of one key. The reader that knows the file adds the line and the path.
class bad_key : public bad_input
{
public:
    bad_key(const std::string& key, const std::string& reason)
        : bad_input(key + ": " + reason), d_key_length(key.size())
    {
    }

    std::string key() const { return { what(), d_key_length }; }
    std::string reason() const { return what() + d_key_length + 2; }

private:
    std::size_t d_key_length;
};

} // namespace gr::nru
