#pragma once

#include "pusch/kernels.h"
#include "pusch/pilot_analyser.h"

namespace gr::nru::pusch {

/// A carrier offset in turns per symbol, with one over its variance. Precision 0 tells nothing.
struct offset_estimate {
    double turns = 0;
    double precision = 0;

    /// Takes in an independent estimate.
    void merge(offset_estimate other)
    {
        precision += other.precision;
        if (precision > 0)
            turns += (other.turns - turns) * other.precision / precision;
    }

    /// This estimate, after the offset has wandered by `turns_rms`.
    offset_estimate aged(double turns_rms) const
    {
        return { turns, precision / (1 + precision * turns_rms * turns_rms) };
    }
};

/// From the phase between neighbouring DM-RS symbols, which must turn by less than half a cycle.
offset_estimate
offset_from_pilots(const received_slot& received, const pilot_analyser& pilots, symbol_set symbols);

/// The offset left in data that were equalised with one DM-RS symbol. The fourth power of square
/// QAM has a negative mean, which turns four times as fast as the data do.
offset_estimate
offset_from_data(estimates data, const time_layout& layout, unsigned prbs, unsigned dmrs_symbol);

} // namespace gr::nru::pusch
