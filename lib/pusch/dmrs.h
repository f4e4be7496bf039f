#pragma once

#include "pusch/config.h"

namespace gr::nru::pusch {

/// DM-RS type 1 on port 0 takes the even subcarriers.
constexpr unsigned pilots_per_prb = subcarriers_per_prb / 2;

/// TS 38.211 6.4.1.1.
class dmrs_generator
{
public:
    dmrs_generator(const carrier& carrier, const config& config, prb_list prbs);

    /// Relative to data (TS 38.214 table 6.2.2-1).
    float amplitude() const { return d_amplitude; }

    /// The pilots of one symbol at that amplitude, PRB by PRB. Valid until the next call.
    const cfloat* pilots(slot_index slot, unsigned symbol);

private:
    const cfloat* pseudo_random_pilots(unsigned symbol_in_frame);
    void prepare_low_papr();

    carrier d_carrier;
    dmrs_config d_config;
    prb_list d_prbs;
    float d_amplitude;
    std::vector<cfloat> d_pilots;
    /// With transform precoding: the sequences in use, and which one each symbol of a frame takes.
    std::vector<std::vector<cfloat>> d_sequences;
    std::vector<std::uint8_t> d_hops;
};

} // namespace gr::nru::pusch
