#pragma once

#include "ldpc/transport_encoder.h"
#include "pusch/dmrs.h"
#include "pusch/harq_entity.h"
#include "pusch/uci_codec.h"
#include "support/fft.h"

namespace gr::nru::pusch {

/// What a UE has for one PUSCH.
struct payload {
    bit_vector transport_block;
    bit_vector harq_ack;
    /// config::cg_uci_bits() of them.
    bit_vector cg_uci;
};

/// One UE's PUSCH, from bits to resource elements (TS 38.212 6.2, TS 38.211 6.3.1 and 6.4.1.1).
class modulator
{
public:
    modulator(const carrier& carrier, const config& config, unsigned rnti);

    /// Fills the burst from `start_symbol`, one of the starting positions, to the end. Data have
    /// unit mean power. Returns false if the HARQ-ACK did not fit, and was left out.
    bool modulate(slot_index slot,
                  const grant& grant,
                  const payload& payload,
                  unsigned start_symbol,
                  burst& burst);

    /// No symbol's sum of |value| is larger, and so no sample of its waveform.
    float peak_bound() const;

private:
    void multiplex(const uci_placement& placement, const payload& payload, unsigned elements);
    void map_symbol(slot_index slot, const time_layout& layout, unsigned symbol, cfloat* values);

    geometry d_geometry;
    unsigned d_cg_uci_bits;
    ldpc::transport_encoder d_encoder;
    uci_multiplexer d_multiplexer;
    uci_labeller d_uci_labeller;
    dmrs_generator d_dmrs;
    std::optional<fft> d_precoder;
    std::vector<cfloat> d_points;
    std::vector<label> d_scrambling;
    std::vector<label> d_labels;
    bit_vector d_uci;
};

} // namespace gr::nru::pusch
