#pragma once

#include <nlohmann/json.hpp>

namespace gr::nru::test {

/// A valid trial of one or two UEs that keep clear of each other. Call it inside a RapidCheck
/// property.
nlohmann::json draw_trial();

} // namespace gr::nru::test
