#pragma once

#include "pucch/coded_waveform.h"
#include "support/fft.h"

namespace gr::nru::pucch {

/// Formats 3 and 4: block-wise spreading and a DFT (TS 38.211 6.3.2.6 and 6.4.1.3.3).
class dft_spread_waveform : public coded_waveform
{
public:
    dft_spread_waveform(const carrier& carrier,
                        const pucch::resource& resource,
                        unsigned rnti,
                        const allocation& where);

private:
    void spread(const float* levels, cfloat* values) override;
    void despread(const cfloat* rows, float* levels) override;

    /// Modulation symbols in a row.
    unsigned block_length() const { return width() / d_resource.occ_length; }
    cfloat cover(unsigned block) const;
    cfloat pi2_point(unsigned row_number, unsigned i) const;

    fft d_forward;
    fft d_inverse;
    aligned_vector<cfloat> d_block;
};

} // namespace gr::nru::pucch
