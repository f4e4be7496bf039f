#pragma once

#include "pusch/frequency_offset.h"
#include "pusch/harq_entity.h"
#include "pusch/start_detector.h"
#include "pusch/uci_codec.h"

namespace gr::nru::pusch {

/// `dtx` also where none was expected, or where the PUSCH had no room for it.
struct uci_reception {
    reception_status status = reception_status::dtx;
    /// Empty unless the status is `ok`.
    bit_vector bits;
};

struct reception {
    /// `ok` once the transport block is decoded, also in its later transmissions.
    reception_status status = reception_status::dtx;
    /// Empty unless the status is `ok`.
    bit_vector transport_block;
    /// For harq_entity::report(), with the result of each CBG.
    outcome harq;
    uci_reception harq_ack;
    uci_reception cg_uci;
    /// These two are valid with `ok` and `crc_fail`.
    unsigned start_symbol = 0;
    measurements measured;
};

/// One UE's PUSCH, from resource elements to bits. From slot to slot it keeps one soft buffer per
/// HARQ process, and the carrier offset.
class receiver
{
public:
    /// `false_alarm` bounds how often noise is taken for a PUSCH, and data for a short UCI.
    receiver(const carrier& carrier,
             const config& config,
             unsigned rnti,
             unsigned antennas,
             double false_alarm = 0.01);

    /// The result is valid until the next call. Slots may be missing.
    const reception&
    receive(slot_index slot, const grid_view& grid, const grant& grant, unsigned harq_ack_bits);

private:
    struct process {
        ldpc::soft_buffer buffer;
        /// Of the transport block in the buffer.
        slot_index first_slot = 0;
    };

    void reset_result(reception_status status);
    ldpc::soft_buffer& prepare_buffer(const grant& grant);
    const time_layout& demodulate(slot_index slot);
    void equalise(const time_layout& layout);
    void estimate_and_equalise(const time_layout& layout, symbol_set pilots, double offset);
    void deliver_uci(const uci_placement& uci, reception_status status);
    void remove_uci(const uci_placement& uci, unsigned elements);
    void decode(const time_layout& layout,
                const uci_placement& uci,
                const grant& grant,
                ldpc::soft_buffer& buffer);
    cbg_mask interfered_cbgs(const time_layout& layout,
                             const uci_placement& uci,
                             const ldpc::transmission& sent) const;

    /// Of an offset that is known to within this much.
    double precision_of(double hertz) const { return std::pow(hertz * d_symbol_seconds, -2); }

    ldpc::soft_symbols soft_symbols()
    {
        return { d_soft_bits.data(), static_cast<unsigned>(d_scrambling.size()) };
    }

    geometry d_geometry;
    bool d_punctures;
    double d_symbol_seconds;
    received_slot d_received;
    pilot_analyser d_pilots;
    start_detector d_detector;
    channel_estimator d_channel;
    equaliser d_equaliser;
    uci_multiplexer d_multiplexer;
    uci_reader d_uci_reader;
    ldpc::transport_decoder d_decoder;
    std::vector<process> d_processes;
    std::vector<label> d_scrambling;
    aligned_vector<ldpc::soft_bit> d_soft_bits;
    offset_estimate d_offset;
    bool d_present = false;
    bit_vector d_uci;
    reception d_result;
};

} // namespace gr::nru::pusch
