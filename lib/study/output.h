#pragma once

#include "study/figures.h"

namespace gr::nru::study {

/// A line of JSON for each outcome, and for each value of the reference.
std::vector<std::string>
to_json(const config& study, const comparison& comparison, const std::vector<outcome>& outcomes);

/// The same for people, without the intervals.
std::string to_table(const comparison& comparison, const std::vector<outcome>& outcomes);

/// What a result folder's manifest says of a study.
json_object describe(const config& study);

} // namespace gr::nru::study
