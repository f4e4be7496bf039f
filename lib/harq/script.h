#pragma once

#include "support/document.h"

#include <functional>

namespace gr::nru::harq {

/// Parses a script's text, under limits that suit long scripts.
document parse_script(std::string_view bytes, std::string name);

/// The same from a file, or from standard input for "-".
document load_script(const std::string& path);

/// Replays what one UE detects, and hands over a JSON line for each feedback event. With
/// `explain`, a line also says what each bit stands for.
///
/// A bad script throws bad_input before the first line. Returns warnings about keys that had no
/// effect.
std::vector<std::string> replay_script(const document& script,
                                       bool explain,
                                       const std::function<void(std::string_view)>& take_line);

} // namespace gr::nru::harq
