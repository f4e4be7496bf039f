#pragma once

#include <cstdint>
#include <functional>
#include <optional>

namespace gr::nru::sim {

/// One measurement of an error rate that falls as the SNR rises.
struct rate_sample {
    double rate = 0;
    /// The independent trials behind it.
    std::uint64_t trials = 0;
};

/// Measures with about so many trials, and with new draws at each call.
using error_curve = std::function<rate_sample(double snr_db, std::uint64_t trials)>;

struct crossing {
    double snr_db = 0;
    double standard_error_db = 0;
};

/// Where the curve falls to `limit`. A coarse walk from `start_db` finds the place. Two points of
/// `trials` each then enclose it, and the logarithm of the rate is interpolated between them.
/// Nothing if there is no crossing within about 30 dB.
std::optional<crossing>
find_crossing(const error_curve& curve, double limit, double start_db, std::uint64_t trials);

} // namespace gr::nru::sim
