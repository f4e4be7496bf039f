#pragma once

#include "iq/sample_format.h"

#include <vector>

namespace gr::nru::iq {

/// Sentences that name silence, clipping or a likely wrong sample type; none if the samples look
/// sound. `bytes` is the loudest stretch of a recording, as stored.
std::vector<std::string> diagnose(std::string_view bytes, const sample_format& format);

} // namespace gr::nru::iq
