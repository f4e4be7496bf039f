#pragma once

#include "sync/sender.h"
#include "sync/slot_clock.h"

#include <bitset>

namespace gr::nru::sync {

/// How well one occasion matches a sender. The figures are log-likelihood ratios against input
/// that is white within each PRB and symbol, at whatever power, as noise and Wi-Fi are.
struct hearing {
    /// Mostly for a weak signal, so that no chance match counts for much.
    double proof = 0;
    /// For the SNR that suits best, which tells a true timing from a nearly true one.
    double fit = 0;
    const sync::signature* signature = nullptr;
    unsigned variant = 0;
};

/// An error as the slope of a likelihood over its curvature. UEs are summed before dividing,
/// which cancels the pull that those on the same PRBs have on each other.
struct discriminator {
    double slope = 0;
    double curvature = 0;
    double slope_variance = 0;
    /// The baseband frequency of the signals, times `curvature`.
    double moment = 0;

    std::optional<measured_error> error() const;
    double baseband_hz() const { return moment / curvature; }
};

/// Measures the senders in one slot.
class slot_meter
{
public:
    /// What the slot's transmissions say about its offsets.
    struct offsets {
        /// In samples, from the phase across each PRB.
        discriminator coarse_timing;
        /// The products of PRBs that are neighbours in an interlace, whose phase is ten times as
        /// good a measure of timing but repeats every 556 ns; and their variance in quadrature.
        std::complex<double> interlace_product;
        double interlace_variance = 0;
        /// In Hz, from the cyclic prefixes. It is unambiguous over a subcarrier.
        discriminator coarse_frequency;
        /// In Hz, from the phase across symbols.
        discriminator fine_frequency;
    };

    slot_meter(const carrier& carrier, unsigned antennas);

    /// Borrows the slot's samples until the next call.
    void open(const received_slot& slot);

    hearing listen(const sender& sender);

    /// Adds a transmission to measured(). The clock says how well its frequency is known.
    void measure(const hearing& heard, const slot_clock& clock);

    const offsets& measured() const { return d_offsets; }

private:
    /// One PRB of one row at one antenna, times the conjugate of its known values.
    struct level {
        cfloat sum;
        /// The sum weighted by the distance from the comb's centre.
        cfloat tilt;
        /// Zero where samples are missing.
        float energy;
    };

    /// Per resource element.
    struct powers {
        double signal;
        double noise;
        bool is_complete;
    };

    void demodulate(unsigned symbol);
    void demodulate_prefix(unsigned symbol);
    double despread(const signature& signature, unsigned variant);
    double log_likelihood_ratio(unsigned teeth, double level_snr) const;
    double smoothness(unsigned prbs) const;
    bool is_isolated(const signature& signature) const;
    hearing listen(const signature& signature);
    powers estimate_powers(const signature& signature) const;
    void measure_rows(const signature& signature, double noise);
    void measure_interlace(const prb_list& prbs, double noise);
    void measure_prefixes(const signature& signature, const powers& powers);

    carrier d_carrier;
    ofdm_demodulator d_demodulator;
    received_slot d_slot;
    resource_grid d_grid;
    /// The spectra of the differences between the prefixes and the symbols' ends.
    resource_grid d_prefix_grid;
    std::bitset<symbols_per_slot> d_has_symbol;
    std::bitset<symbols_per_slot> d_has_prefix;
    std::array<std::bitset<max_prbs>, symbols_per_slot> d_prefix_is_counted;
    aligned_vector<cfloat> d_difference;
    /// By row, antenna and PRB.
    std::vector<level> d_levels;
    std::vector<unsigned> d_rows;
    /// The levels summed over d_rows, by antenna and PRB.
    std::vector<cfloat> d_sums;
    offsets d_offsets;
};

} // namespace gr::nru::sync
