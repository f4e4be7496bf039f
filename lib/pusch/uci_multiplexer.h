#pragma once

#include "pusch/geometry.h"

namespace gr::nru::pusch {

/// Where the UCI of one transmission lies. CG-UCI and HARQ-ACK are one payload, in that order.
struct uci_placement {
    unsigned cg_uci_bits = 0;
    /// 0 also if they do not fit.
    unsigned harq_ack_bits = 0;
    /// Indices among the data elements of the prepared symbols, ascending.
    std::vector<unsigned> elements;

    unsigned payload_bits() const { return cg_uci_bits + harq_ack_bits; }

    /// One or two bits overwrite data. Otherwise the data are rate matched around the UCI.
    bool punctures() const { return payload_bits() <= 2; }

    unsigned elements_taken_from_data() const { return punctures() ? 0 : elements.size(); }
};

/// TS 38.212 6.2.7 and 6.3.2.4, without CSI.
class uci_multiplexer
{
public:
    uci_multiplexer(const config& config, const geometry& geometry);

    /// Leaves the HARQ-ACK out if the PUSCH has fewer coded bits for it than it has bits.
    /// The result is valid until the next call.
    const uci_placement& place(const time_layout& layout, cbg_mask cbgti, unsigned harq_ack_bits);

private:
    /// Q' for the CG-UCI and these HARQ-ACK bits.
    unsigned element_count(const time_layout& layout, cbg_mask cbgti, unsigned harq_ack_bits) const;
    unsigned beta_offset_index(unsigned harq_ack_bits) const;
    bool fits(unsigned payload_bits, unsigned elements) const;
    void spread(const time_layout& layout, unsigned reserved, unsigned count);

    uci_config d_config;
    unsigned d_cg_uci_bits;
    geometry d_geometry;
    uci_placement d_placement;
};

/// Whether a first transmission from every starting position has room for that many HARQ-ACK
/// bits, beside the CG-UCI.
bool harq_ack_fits(const carrier& carrier, const config& config, unsigned harq_ack_bits);

} // namespace gr::nru::pusch
