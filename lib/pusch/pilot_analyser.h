#pragma once

#include "pusch/dmrs.h"
#include "pusch/polynomials.h"
#include "pusch/received_slot.h"

namespace gr::nru::pusch {

/// Once the delay is taken out, the channel inside a PRB is a polynomial with this many terms.
constexpr unsigned frequency_terms = 4;

using prb_coefficients = std::array<cfloat, frequency_terms>;

/// What one DM-RS symbol shows in one band of one antenna.
struct pilot_levels {
    /// Per resource element, interference included.
    float noise = 1;
    /// The mean power of the PRBs' constant terms, that noise included. 0 if nothing at all
    /// was received.
    float power = 0;
};

/// Reduces the six pilots of each PRB to the coefficients of orthonormal polynomials. What those
/// do not explain, and the empty subcarriers between the pilots, give the noise of each symbol.
class pilot_analyser
{
public:
    /// The delay is searched in this many steps, which a false-alarm target has to allow for.
    static constexpr unsigned delay_steps = 8;

    pilot_analyser(const carrier& carrier, const config& config, const received_slot& received);

    /// Takes these symbols of the slot to hold DM-RS.
    void analyse(const received_slot& received, slot_index slot, symbol_set symbols);

    double delay_seconds() const { return d_delay_turns / d_scs_hz; }

    /// PRB by PRB. Their noise has the power levels().noise.
    const prb_coefficients* coefficients(unsigned symbol, unsigned antenna) const
    {
        return &d_coefficients[index(symbol, antenna)];
    }

    const per_branch<pilot_levels>& levels(unsigned symbol) const { return d_levels[symbol]; }

    /// The values per PRB from which the noise is known.
    unsigned noise_samples_per_prb() const { return d_samples_per_prb - frequency_terms; }

    /// What a coefficient of 1 adds to the channel of the data on each subcarrier of its PRB.
    const std::array<cfloat, subcarriers_per_prb>& shape(unsigned term) const
    {
        return d_shapes[term];
    }

    /// How much the symbol looks like DM-RS. Without any, and at a fixed delay, each PRB of each
    /// antenna adds an exponential variable of mean 1, whatever its noise power.
    float score(unsigned symbol) const { return d_scores[symbol]; }

    /// The one with the highest score.
    unsigned clearest(symbol_set symbols) const;

private:
    using prb_pilots = std::array<cfloat, pilots_per_prb>;

    std::size_t index(unsigned symbol, unsigned antenna) const
    {
        return (symbol * d_antennas + antenna) * d_prbs;
    }

    void remove_sequence(const received_slot& received, slot_index slot, unsigned symbol);
    static void add_correlation(const prb_pilots* pilots, unsigned count, prb_pilots& lags);
    void set_delay(double turns);
    pilot_levels
    project(const received_slot& received, unsigned symbol, unsigned antenna, band band);

    double d_scs_hz;
    unsigned d_antennas;
    unsigned d_prbs;
    /// The pilots, and the subcarriers between them if those are empty.
    unsigned d_samples_per_prb;
    dmrs_generator d_dmrs;
    std::array<curve, frequency_terms> d_polynomials;

    /// Per subcarrier.
    double d_delay_turns = 0;
    std::array<std::array<cfloat, subcarriers_per_prb>, frequency_terms> d_shapes{};
    std::vector<prb_pilots> d_pilots;
    std::vector<prb_coefficients> d_coefficients;
    std::array<per_branch<pilot_levels>, symbols_per_slot> d_levels{};
    curve d_scores{};
};

} // namespace gr::nru::pusch
