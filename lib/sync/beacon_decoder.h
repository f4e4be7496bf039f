#pragma once

#include "sync/beacon.h"
#include "sync/output.h"

namespace gr::nru::sync {

/// Reads the frame count of a beacon whose timing is known to the strongest path, and whose
/// carrier offset is known to half a subcarrier.
class beacon_decoder
{
public:
    struct reading {
        std::uint32_t frame;
        /// What is left in the slot.
        double cfo_hz;
    };

    beacon_decoder(const carrier& carrier, unsigned antennas, const beacon& beacon);

    std::optional<reading> decode(const received_slot& slot);

    /// Carrier offsets are tried this far apart.
    double cfo_step_hz() const;

private:
    void load(const received_slot& slot);
    void smooth_pilots(double width_hz);
    std::optional<reading> try_offsets();
    void turn_back(double cfo_hz);
    float estimate_channel();
    void find_soft_bits();
    double decode_count();

    carrier d_carrier;
    unsigned d_antennas;
    beacon d_beacon;
    hop d_hop;
    ofdm_demodulator d_demodulator;
    uci_decoder d_decoder;

    aligned_vector<cfloat> d_symbol;
    /// By antenna, as in a burst.
    aligned_vector<cfloat> d_values;
    /// By antenna, row and PRB: the pilots' sum, smoothed across PRBs; zero in the other rows.
    std::vector<cfloat> d_levels;
    std::vector<cfloat> d_row_turns;
    /// By antenna and PRB.
    std::vector<cfloat> d_channel;
    /// For each data element.
    std::vector<cfloat> d_equalised;
    std::vector<float> d_soft_bits;
    bit_vector d_count;
    std::uint32_t d_frame = 0;
    burst d_expected;
};

} // namespace gr::nru::sync
