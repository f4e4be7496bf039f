#pragma once

#include "pucch/coded_waveform.h"
#include "pucch/rx/occasion.h"

namespace gr::nru::pucch {

/// Combines the antennas of the data rows of formats 2 to 4, scaled so that soft bits from any
/// row can be added. Format 2 takes maximum-ratio combining; the DFT-spread formats take MMSE.
class equaliser
{
public:
    equaliser(const coded_waveform& waveform, unsigned antennas);

    /// `levels` are the DM-RS fit's, smoothed. Returns the data rows, one after another.
    const cfloat*
    run(const occasion& received, const channel_fit& pilots, const prb_values& levels, float noise);

private:
    template <typename Channel>
    void set_weights(unsigned subcarriers_alike, float noise, Channel channel);

    const coded_waveform& d_waveform;
    unsigned d_antennas;
    aligned_vector<cfloat> d_weights;
    aligned_vector<cfloat> d_rows;
};

} // namespace gr::nru::pucch
