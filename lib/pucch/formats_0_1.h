#pragma once

#include "pucch/waveform.h"

namespace gr::nru::pucch {

/// Formats 0 and 1: one sequence of 12 in every PRB (TS 38.211 6.3.2.3, 6.3.2.4 and 6.4.1.3.1).
class sequence_waveform : public waveform
{
public:
    sequence_waveform(const carrier& carrier,
                      const pucch::resource& resource,
                      const allocation& where);

    void modulate(slot_index slot, const uci& message, bool has_sr, cfloat* values) override;

    /// The values with m_cs = 0 for format 0, and with d(0) = 1 for format 1.
    const cfloat* unmodulated(slot_index slot) const
    {
        return &d_unmodulated[d_carrier.slot_in_frame(slot) * size()];
    }

    /// The row that turns each row of unmodulated() into format 0's message.
    const cfloat* format0_shift(const uci& message) const;

    /// d(0) of format 1. A bare scheduling request is the bit 0 (TS 38.213 9.2.4).
    static cfloat format1_symbol(const bit_vector& bits);

private:
    cfloat cover(unsigned row) const;
    void fill_slot(unsigned slot_in_frame);

    aligned_vector<cfloat> d_unmodulated;
    /// Format 0: a row for each cycling interval and m_cs.
    aligned_vector<cfloat> d_shifts;
};

} // namespace gr::nru::pucch
