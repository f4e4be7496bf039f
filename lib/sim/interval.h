#pragma once

#include "trial/score.h"

namespace gr::nru::sim {

struct interval {
    double low = 0;
    double high = 1;
};

/// The two-sided 95 % Clopper-Pearson interval of a rate seen in so many independent trials.
interval clopper_pearson(double rate, std::uint64_t trials);

/// Nothing if there was no chance.
std::optional<interval> interval_of(const score& score, const rate_definition& rate);

/// Throws bad_input for a name that is not among rate_definitions().
const rate_definition& rate_named(std::string_view name);

} // namespace gr::nru::sim
