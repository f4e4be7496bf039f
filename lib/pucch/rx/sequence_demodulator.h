#pragma once

#include "pucch/formats_0_1.h"
#include "pucch/rx/demodulator.h"

namespace gr::nru::pucch {

/// Formats 0 and 1: scores every message on DM-RS and data together.
class sequence_demodulator : public demodulator
{
public:
    sequence_demodulator(sequence_waveform& waveform, unsigned antennas);

    void decide(const occasion& received,
                slot_index slot,
                uci_size size,
                const presence_test& test,
                float mean_snr,
                evidence& result) override;
    float strength(const occasion& received, slot_index slot, uci_size size) override;

private:
    const std::vector<uci>& messages(uci_size size);

    const uci&
    likeliest(const occasion& received, slot_index slot, uci_size size, const presence_test& test);
    const uci& quick_guess(const occasion& received, slot_index slot, uci_size size);
    float judge(const occasion& received,
                slot_index slot,
                uci_size size,
                const presence_test& test,
                evidence& result);

    /// Calls visit(message) with d_sums holding that message's correlation in each PRB.
    template <typename Visitor>
    void for_each_message(const occasion& received, slot_index slot, uci_size size, Visitor visit);

    sequence_waveform& d_waveform;
    unsigned d_values;
    /// By the number of bits.
    std::array<std::vector<uci>, 3> d_messages;
    aligned_vector<cfloat> d_rows;
    prb_values d_sums;
    prb_values d_pilot_sums;
    prb_values d_data_sums;
};

} // namespace gr::nru::pucch
