#pragma once

#include "pucch/modulator.h"
#include "pusch/modulator.h"
#include "sync/beacon.h"
#include "trial/config.h"
#include "trial/uplink.h"

namespace gr::nru {

/// Turns what one UE has to send into bursts.
class ue_modulator
{
public:
    /// The trial must outlive it.
    ue_modulator(const trial_config& trial, const ue_config& ue);

    /// Null if nothing is sent on that channel. Valid until the next call.
    const burst* modulate(const uplink& sent, channel_kind channel);

    /// The transport block of the latest PUSCH.
    const bit_vector& transport_block() const { return d_payload.transport_block; }

    /// Codebooks that a late start left no room for on the PUSCH.
    std::uint64_t dropped_codebooks() const { return d_dropped_codebooks; }

private:
    const trial_config& d_trial;
    const ue_config& d_ue;
    std::optional<pucch::modulator> d_pucch;
    std::optional<pusch::modulator> d_pusch;
    std::optional<sync::beacon> d_beacon;
    pusch::payload d_payload;
    burst d_burst;
    std::uint64_t d_dropped_codebooks = 0;
};

/// Every allocation that a UE may use on a channel; a PUSCH's is that of its earliest start.
std::vector<allocation>
allocations_of(const trial_config& trial, const ue_config& ue, channel_kind channel);

/// The amplitude of the tone that a resource element of value 1 becomes. With gain_db at 0, no
/// payload can take a sample past full scale.
float element_amplitude(const trial_config& trial);

} // namespace gr::nru
