#pragma once

#include "support/types.h"

#include <boost/container/static_vector.hpp>

#include <optional>

namespace gr::nru {

constexpr unsigned subcarriers_per_prb = 12;
constexpr unsigned symbols_per_slot = 14;
constexpr unsigned max_prbs = 275;
constexpr unsigned max_rb_sets = 5;
constexpr unsigned max_antennas = 4;

/// PRB indices, counted from the carrier's first, in ascending order.
using prb_list = boost::container::static_vector<std::uint16_t, max_prbs>;

struct prb_range {
    unsigned first = 0;
    unsigned count = 0;

    unsigned end() const { return first + count; }
};

/// An uplink carrier with the normal cyclic prefix, and how it is sampled. Its one bandwidth part
/// is the whole carrier.
struct carrier {
    unsigned scs_khz = 30;
    unsigned n_prb = 51;
    unsigned cell_id = 0;
    /// The common resource block of the first PRB.
    unsigned start_crb = 0;
    /// A multiple of 128, so that every prefix is a whole number of samples.
    unsigned fft_size = 1024;
    /// Turns on the phase term of TS 38.211 5.4.
    std::optional<double> center_frequency_hz;

    double scs_hz() const { return 1e3 * scs_khz; }
    double sample_rate() const { return scs_hz() * fft_size; }
    unsigned subcarriers() const { return n_prb * subcarriers_per_prb; }
    unsigned slots_per_frame() const { return 10 * scs_khz / 15; }
    unsigned slot_in_frame(slot_index slot) const { return slot % slots_per_frame(); }
    double slot_seconds() const { return 0.015 / scs_khz; }
    unsigned samples_per_slot() const { return 15 * fft_size; }

    /// TS 38.211 table 4.4.4.6-1.
    unsigned interlace_count() const { return scs_khz == 15 ? 10 : 5; }

    /// TS 38.211 5.3.1. At these two spacings every slot has the same prefixes.
    unsigned prefix_length(unsigned symbol) const;

    /// Where a symbol's prefix starts, in samples from the slot's start. Symbol 14 is its end.
    unsigned symbol_start(unsigned symbol) const;

    /// Seconds from the slot's start to the end of a symbol's prefix.
    double symbol_time(unsigned symbol) const
    {
        return (symbol_start(symbol) + prefix_length(symbol)) / sample_rate();
    }

    /// Baseband frequency of a subcarrier, which may be fractional.
    double frequency_of(double subcarrier) const { return (subcarrier - 6.0 * n_prb) * scs_hz(); }
};

/// The FR1 channel bandwidths in MHz at a spacing, each with its PRBs (TS 38.101-1 table 5.3.2-1).
std::vector<std::pair<unsigned, unsigned>> channel_bandwidths(unsigned scs_khz);

/// The smallest power of two that is at most 85 % occupied.
unsigned default_fft_size(unsigned n_prb);

/// A carrier with the default sample rate. The bandwidth must be one of channel_bandwidths().
carrier make_carrier(unsigned scs_khz, unsigned bandwidth_mhz);

} // namespace gr::nru
