#pragma once

#include "support/document.h"

namespace gr::nru {

/// Parses one YAML document in any encoding that decode_text() knows. Aliases and merge keys are
/// expanded. Throws bad_input on a syntax error, a duplicate key or an exceeded limit.
node parse_yaml(std::string_view bytes, const std::string& name, const document_limits& limits);

} // namespace gr::nru
