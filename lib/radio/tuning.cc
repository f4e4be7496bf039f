#include "radio/tuning.h"

#include "support/error.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/core.h>

namespace gr::nru::radio {
namespace {

/// Both are far less than any oscillator's error, and far more than a synthesiser's rounding.
constexpr double rate_tolerance = 1e-8;
constexpr double frequency_tolerance_hz = 50;

} // namespace

std::optional<double> master_clock_for(const std::string& product, double sample_rate)
{
    const std::pair<const char*, double> families[] = {
        { "b2", sample_rate }, { "e3", sample_rate }, { "x3", 184.32e6 }, { "n30", 122.88e6 },
        { "n31", 122.88e6 },   { "n32", 245.76e6 },   { "x41", 245.76e6 }
    };
    for (const auto& [prefix, clock] : families)
        if (boost::istarts_with(product, prefix))
            return clock;
    return std::nullopt;
}

void check_rate(const carrier& carrier, double actual)
{
    if (!(std::abs(actual / carrier.sample_rate() - 1) < rate_tolerance))
        throw bad_input(fmt::format("the radio runs at {:.9g} Msps, but the carrier needs {:.9g}; "
                                    "give it a master clock that is a multiple of that",
                                    actual / 1e6, carrier.sample_rate() / 1e6));
}

void check_frequency(const carrier& carrier, double actual_hz)
{
    if (const auto wanted = carrier.center_frequency_hz;
        wanted && !(std::abs(actual_hz - *wanted) < frequency_tolerance_hz))
        throw bad_input(fmt::format(
            "the radio is tuned to {:.10g} MHz, but carrier.center_frequency_hz is {:.10g} MHz",
            actual_hz / 1e6, *wanted / 1e6));
}

} // namespace gr::nru::radio
