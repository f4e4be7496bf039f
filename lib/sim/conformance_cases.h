#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace gr::nru::sim {

/// What a clause asks of one of the scoreboard's rates.
struct requirement {
    const char* rate;
    /// The highest that is allowed; for the throughput, the lowest.
    double limit;
    /// For each point that the result rests on.
    std::uint64_t trials;

    bool is_throughput() const { return std::string_view(rate) == "throughput"; }
    double failure_limit() const { return is_throughput() ? 1 - limit : limit; }
};

/// One test of TS 38.104, on a 20 MHz carrier with 1 x 2 antennas.
struct conformance_case {
    std::string clause;
    /// Where the required SNR stands. 8.3.1 has no table and no SNR, and gives its subclause.
    std::string table;
    unsigned scs_khz = 0;
    std::string description;
    requirement asked;
    std::optional<double> required_snr_db;
    /// What this project aims at.
    std::optional<double> target_snr_db;
    /// The test as a trial file, at the required SNR. For 8.3.1, that of the test it repeats.
    std::string trial;
};

/// TS 38.104 8.3.1.2.
constexpr requirement dtx_requirement = { "dtx_to_ack", 0.01, 20'000 };

/// In the order of the standard.
const std::vector<conformance_case>& conformance_cases();

/// The cases that match every part of the text between commas. A part is a clause or a table, or
/// else words of the description, the metric or "30 kHz". Throws bad_input if there are none.
std::vector<conformance_case> select_cases(std::string_view text);

} // namespace gr::nru::sim
