#pragma once

#include "pucch/rx/demodulator.h"
#include "pucch/rx/equaliser.h"

namespace gr::nru::pucch {

/// Formats 2 to 4: decodes with the channel that the DM-RS shows, then judges the result on DM-RS
/// and data together.
class coded_demodulator : public demodulator
{
public:
    coded_demodulator(coded_waveform& waveform, unsigned antennas);

    void decide(const occasion& received,
                slot_index slot,
                uci_size size,
                const presence_test& test,
                float mean_snr,
                evidence& result) override;
    float strength(const occasion& received, slot_index slot, uci_size size) override;

private:
    struct task {
        const occasion& received;
        slot_index slot;
        uci_size size;
        const presence_test& test;
        float mean_snr;
    };

    void list_pilots(slot_index slot, known_rows& rows) const;
    bool decode(const task& task, const channel_fit& pilots);
    void take_payload(const task& task, evidence& result) const;
    float fit_payload(const task& task, evidence& result);
    static float margin_of(const task& task, const channel_fit& fit);
    void decide_small_block(const task& task, evidence& result);
    void decide_with_crc(const task& task, evidence& result);

    coded_waveform& d_waveform;
    unsigned d_antennas;
    /// Then a clear transmission need not be encoded again just to be measured.
    bool d_pilots_measure_well;
    equaliser d_equaliser;
    coder_cache<uci_decoder> d_decoders;
    prb_values d_levels;
    aligned_vector<float> d_soft_bits;
    bit_vector d_payload;
};

} // namespace gr::nru::pucch
