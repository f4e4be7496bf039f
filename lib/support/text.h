#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace gr::nru {

/// Reads a whole file, or standard input for "-". Throws bad_input if it cannot be read or is
/// longer than `max_bytes`.
std::string read_file(const std::string& path, std::size_t max_bytes);

/// Text as people save it, as UTF-8 with LF line ends.
///
/// UTF-16 and UTF-32 are recognised by their byte-order mark or their zero bytes. Other text that
/// is not UTF-8 is in some legacy code page: each of its non-ASCII bytes becomes U+FFFD, which
/// does no harm in a comment and is refused in a key or a number.
std::string decode_text(std::string_view bytes, const std::string& name);

std::string lower_case(std::string_view text);

/// The text, shortened and with control characters replaced, to quote in a message.
std::string excerpt(std::string_view text);

/// "a, b or c".
std::string list_alternatives(const std::vector<std::string>& words);

/// The candidate that `word` is probably a misspelling of; empty if there is none.
std::string closest_word(std::string_view word, const std::vector<std::string>& candidates);

} // namespace gr::nru
