#pragma once

#include "sim/batch.h"
#include "sim/interval.h"

#include <fmt/format.h>

namespace gr::nru::sim {

/// The interlaced tests of TS 38.104, by format.
constexpr const char* interlaced_ues[] = {
    "rnti: 1, pucch: {format: 0, symbols: 1, interlaces: [0]}, uci: {bits: 1}",
    "rnti: 1, pucch: {format: 1, symbols: 14, interlaces: [0]}, uci: {bits: 2}",
    "rnti: 1, pucch: {format: 2, symbols: 1, interlaces: [0]}, uci: {bits: 22}",
    "rnti: 1, pucch: {format: 3, symbols: 4, interlaces: [0]}, uci: {bits: 4}",
};

/// One UE at 30 kHz and 20 MHz, in TDLA30 on two antennas.
inline trial_config
trial_with(const std::string& ue, double snr_db, const std::vector<std::string>& overrides = {})
{
    const std::string text = fmt::format("carrier: {{scs_khz: 30, bandwidth_mhz: 20}}\n"
                                         "ues: [{{{}}}]\n"
                                         "channel: {{model: tdla30, antennas: 2, snr_db: {}}}\n",
                                         ue, snr_db);
    return read_simulated_trial(document::parse(text, "trial.yaml"), overrides);
}

inline double rate(const score& score, const char* name)
{
    return rate_of(score, rate_named(name)).value();
}

} // namespace gr::nru::sim
