#pragma once

#include "sim/interval.h"
#include "study/study.h"

namespace gr::nru::study {

struct figure {
    /// Nothing for a rate that had no chance, or an SNR that was not found.
    std::optional<double> value;
    /// At 95 %.
    std::optional<sim::interval> bounds;
};

/// One variant at one point of a sweep.
struct outcome {
    /// In the order of method::figures.
    std::vector<figure> figures;
    /// What the simulation counted, if a figure needed it.
    std::optional<score> counts;

    /// Whether every figure and count is the same.
    bool equals(const outcome& other) const;
};

/// Whether the figure is a share of events among chances.
bool is_rate(std::string_view name);

/// Throws bad_key for a figure that is unknown, or that the comparison's trials cannot give.
void validate_method(const comparison& comparison);

/// Measures variant after variant, each at every point of the sweep. The outcomes do not depend on
/// the threads. `on_point` is called as each is finished; calls never overlap.
std::vector<outcome>
measure(const comparison& comparison, unsigned threads, const std::function<void()>& on_point = {});

} // namespace gr::nru::study
