#pragma once

#include "sim/campaign.h"
#include "support/json_object.h"

namespace gr::nru::sim {

/// A key of the trial, and the values that it takes, each as YAML.
struct axis {
    std::string key;
    std::vector<std::string> values;
};

constexpr auto snr_key = "channel.snr_db";

/// Reads "FROM:STEP:TO", one value, or several with commas between them. Throws bad_input, which
/// names `origin`.
std::vector<std::string> read_values(std::string_view text, const std::string& origin);

/// Every combination of the axes' values. The last axis changes fastest.
class sweep
{
public:
    /// Throws bad_input for a key that is swept twice, and for too many points.
    explicit sweep(std::vector<axis> axes);

    const std::vector<axis>& axes() const { return d_axes; }
    std::size_t size() const { return d_size; }

    /// A point's value on each axis.
    std::vector<std::string> values_at(std::size_t point) const;

    /// The same as overrides, each KEY=VALUE.
    std::vector<std::string> overrides_at(std::size_t point) const;

    /// The trial of each point. Throws bad_input if any is not valid.
    std::vector<trial_config> trials(const document& text) const;

    /// The lines of `nru sim` for a finished point: one for each UE and channel.
    std::vector<std::string> lines(const campaign& work, std::size_t point) const;

    /// A list of the axes, each with its `key` and `values`.
    std::string to_json() const;

private:
    std::vector<axis> d_axes;
    std::size_t d_size = 1;
};

/// The members of a line that follow the swept values: the rates, their intervals and the counts.
void add_results(json_object& line, const point_result& result, const score& score);

} // namespace gr::nru::sim
