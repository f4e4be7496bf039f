#pragma once

#include "coding/uci_coding.h"
#include "sync/beacon_placement.h"

namespace gr::nru::sync {

/// A burst beyond the standard that gives a receiver the timing and the frame count.
///
/// Its pilot symbols all hold one Gold sequence as QPSK. The others hold the frame count, coded
/// like UCI, repeated, and scrambled by the rest of that sequence.
class beacon
{
public:
    /// Enough for 16 months.
    static constexpr unsigned count_bits = 32;

    /// Finds it a place that no UE uses. Throws bad_key, for the key `beacon`, if there is none.
    beacon(const carrier& carrier, const beacon_config& config, const uplink& uplink);

    periodicity occasions() const { return d_place.occasions; }
    bool holds(slot_index slot) const { return occasions().holds(slot); }
    const allocation& where() const { return d_place.where; }
    unsigned rb_set() const { return d_place.rb_set; }

    /// The slot must be one that holds a beacon.
    void modulate(slot_index slot, burst& out);

    /// The values with zeros for the frame count.
    const burst& blank() const { return d_blank; }
    known_pilots pilots() const;

    /// The length of the codeword, and the level of a coded 0 in each place of the data symbols.
    unsigned coded_bits() const;
    const std::vector<float>& scrambling() const { return d_scrambling; }

private:
    unsigned d_slots_per_frame;
    beacon_place d_place;
    burst d_blank;
    std::vector<float> d_scrambling;
    uci_encoder d_encoder;
    bit_vector d_count;
    bit_vector d_coded;
};

} // namespace gr::nru::sync
