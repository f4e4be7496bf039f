#pragma once

#include <map>
#include <string>
#include <string_view>

namespace gr::nru::test {

/// Reads any bytes as one kind of input, and uses what it read. Returns false if they were refused
/// as bad input. Any other exception is a fault.
using fuzz_target = bool (*)(std::string_view bytes);

/// By the name of their folder in tests/data/fuzz.
const std::map<std::string, fuzz_target>& fuzz_targets();

/// The target for PDUs; pdu_target.cc describes its input.
bool take_pdus(std::string_view text);

} // namespace gr::nru::test
