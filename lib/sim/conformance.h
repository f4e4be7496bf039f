#pragma once

#include "sim/campaign.h"
#include "sim/conformance_cases.h"
#include "sim/crossing.h"

namespace gr::nru::sim {

struct conformance_result {
    conformance_case test;
    /// Where the first UE's curve crosses the limit. Absent if it never does, and for 8.3.1.
    std::optional<crossing> measured;
    /// The first UE's counts when it is mostly silent, at the required SNR. Absent for a PUSCH.
    std::optional<score> silence;

    std::optional<double> dtx_to_ack() const;
    std::optional<double> margin_db() const;

    /// Whether it meets the standard. A PUCCH test also needs DTX to ACK within its limit.
    bool passed() const;
    std::optional<bool> meets_target() const;
};

/// The line of `nru conformance --json`.
std::string to_json(const conformance_result& result);

/// The share of the first UE's trials that count against the requirement.
rate_sample failures(const requirement& asked, const score& score);

/// Runs tests, with the receiver and the settings of every other command.
class conformance_runner
{
public:
    /// Is given each point of a curve, as a line of JSON.
    using point_listener = std::function<void(const std::string&)>;

    /// The overrides, each KEY=VALUE, change every test's trial.
    conformance_runner(std::vector<std::string> overrides, unsigned threads);

    /// Throws bad_input if the overrides do not fit the test.
    trial_config trial_of(const conformance_case& test) const;

    conformance_result run(const conformance_case& test, const point_listener& on_point);

private:
    point_result simulate(const trial_config& trial, std::uint64_t trials) const;
    const score& measure_silence(trial_config trial);

    std::vector<std::string> d_overrides;
    unsigned d_threads;
    /// By trial, since 8.3.1 and the test that it repeats show the same measurement.
    std::map<std::string, score> d_silences;
};

} // namespace gr::nru::sim
