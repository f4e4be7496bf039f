#pragma once

#include "pucch/coded_waveform.h"

namespace gr::nru::pucch {

/// Format 2: QPSK, with DM-RS on every third subcarrier (TS 38.211 6.3.2.5 and 6.4.1.3.2).
class format2_waveform : public coded_waveform
{
public:
    format2_waveform(const carrier& carrier,
                     const pucch::resource& resource,
                     unsigned rnti,
                     const allocation& where);

private:
    /// One data element.
    struct chip {
        std::uint16_t position;
        std::uint16_t symbol;
        float cover;
    };

    void spread(const float* levels, cfloat* values) override;
    void despread(const cfloat* rows, float* levels) override;

    float cover(unsigned prb, unsigned chip) const;
    void fill_pilots(unsigned slot_in_frame, unsigned row);

    std::vector<chip> d_chips;
};

} // namespace gr::nru::pucch
