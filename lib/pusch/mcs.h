#pragma once

namespace gr::nru::pusch {

enum class mcs_table { qam64, qam256, qam64_low_se };

struct modulation_and_coding {
    unsigned bits_per_symbol;
    /// The target code rate.
    double code_rate;
};

/// TS 38.214 6.1.4.1, without pi/2-BPSK. Throws bad_key for a reserved index.
modulation_and_coding look_up_mcs(mcs_table table, bool transform_precoding, unsigned index);

} // namespace gr::nru::pusch
