#pragma once

#include "pusch/modulator.h"

#include <map>

namespace gr::nru::pusch::test {

/// One transmission, with all that the tables of the standard give written out by the test.
struct model_case {
    std::string keys;
    unsigned scs_khz;
    unsigned bandwidth_mhz;
    std::vector<unsigned> prbs;
    unsigned first_symbol;
    unsigned end_symbol;
    std::vector<unsigned> dmrs_symbols;
    unsigned bits_per_symbol;
    unsigned tbs;
    /// The sum of K_r over the code blocks that are sent.
    unsigned code_block_bits;
    unsigned cbgti = 0xff;
};

/// By symbol and subcarrier of the carrier. Absent elements are zero.
using element_map = std::map<std::pair<unsigned, unsigned>, std::complex<double>>;

/// The PUSCH by the formulas and the pseudo-code of TS 38.211 and TS 38.212, bit by bit. Of the
/// product it uses only the channel coders and the low-PAPR base sequences, which have vectors.
element_map standard_pusch(const model_case& given,
                           const carrier& carrier,
                           const config& config,
                           unsigned rnti,
                           slot_index slot,
                           unsigned rv,
                           const payload& payload);

} // namespace gr::nru::pusch::test
