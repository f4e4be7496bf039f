#pragma once

#include <uhd/types/device_addr.hpp>

#include <cstdint>
#include <optional>

namespace gr::nru::emulated {

constexpr double min_rate = 1e6;
constexpr double max_rate = 500e6;

/// The device arguments, which docs/emulated-usrp.md describes. Times are in seconds.
struct settings {
    /// Throws bad_input.
    explicit settings(const uhd::device_addr_t& arguments);

    std::string air_path;
    double patience;
    std::uint64_t seed;
    std::optional<double> master_clock_rate;
    double clock_error;

    double cfo_hz;
    double delay;
    std::optional<double> path_loss_db;
    double noise_power;
    double dc_power;
    double interferer_power;
    double interferer_period;
    double interferer_duty;

    // 0 is never.
    std::uint64_t late_every;
    std::uint64_t underflow_every;
    double overflow_interval;
    std::uint64_t overflow_samples;
};

} // namespace gr::nru::emulated
