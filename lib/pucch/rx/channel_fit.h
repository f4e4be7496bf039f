#pragma once

#include "pucch/resource.h"

#include <array>

namespace gr::nru::pucch {

/// A branch is one hop on one antenna. Branches fade independently.
constexpr unsigned max_branches = 2 * max_antennas;

/// A value for each PRB, branch after branch, with room for small_matrix::apply() to overrun.
using prb_values = std::array<cfloat, max_branches * max_width + 8>;

/// The rows of a transmission whose values are known or supposed.
struct known_rows {
    enum class modulus {
        unit,
        /// Format 2's DM-RS: 1 on every third subcarrier, 0 between.
        comb,
        /// DFT-spread data.
        varying,
    };

    /// Rows of the transmission, ascending, and what each holds.
    symbol_list numbers;
    std::array<const cfloat*, symbols_per_slot> values{};
    modulus type = modulus::unit;

    void add(unsigned number, const cfloat* row)
    {
        values[numbers.size()] = row;
        numbers.push_back(number);
    }
};

struct offsets {
    float seconds = 0;
    float hz = 0;
};

/// The least-squares fit of a channel to known rows. In each PRB and branch the channel is a
/// level, a slope across the subcarriers and a slope along the symbols. The three are scaled so
/// that each carries noise of the same power as one resource element.
struct channel_fit {
    unsigned prbs = 0;
    unsigned antennas = 0;
    unsigned hops = 0;

    prb_values level;
    prb_values across;
    prb_values along;

    /// Turns a level into the channel's gain, for each hop and PRB.
    std::array<std::array<float, max_width>, 2> level_to_gain;
    /// The r.m.s. distance from the middle that a slope refers to, in subcarriers and in symbols.
    float across_radius = 0;
    std::array<float, 2> along_radius{};
    std::array<float, 2> middle_row{};

    float level_energy = 0;
    float across_energy = 0;
    float along_energy = 0;
    /// What the fit leaves unexplained, and in how many dimensions.
    float residual = 0;
    unsigned freedom = 0;
    /// Resource elements fitted, over all antennas.
    unsigned elements = 0;

    unsigned branches() const { return hops * antennas; }
    unsigned values() const { return branches() * prbs; }
    float noise() const { return residual / freedom; }

    /// The share of a slope's energy that stands clear of the noise, or zero.
    float trust(float slope_energy) const
    {
        const float noise_share = noise() * values() / slope_energy;
        return noise_share * (1 + 5 / std::sqrt(static_cast<float>(values()))) < 1 ? 1 - noise_share
                                                                                   : 0;
    }
};

} // namespace gr::nru::pucch
