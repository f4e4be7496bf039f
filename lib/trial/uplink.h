#pragma once

#include "access/contention_window.h"
#include "coding/uci_coding.h"
#include "pucch/resource.h"
#include "pusch/harq_entity.h"

namespace gr::nru {

enum class channel_kind { pucch, pusch, beacon };

constexpr std::array<channel_kind, 3> channel_kinds = { channel_kind::pucch, channel_kind::pusch,
                                                        channel_kind::beacon };

inline const char* to_string(channel_kind kind)
{
    constexpr const char* names[] = { "pucch", "pusch", "beacon" };
    return names[static_cast<int>(kind)];
}

/// One burst that a UE may have in a slot. Listen-before-talk changes it.
struct transmission {
    enum class state { absent, wanted, granted, withheld };

    state is = state::absent;
    unsigned rb_set = 0;
    unsigned start_symbol = 0;
    unsigned extension_samples = 0;

    bool is_sent() const { return is == state::wanted || is == state::granted; }
};

/// All that one UE has to send in one slot. It is plain data, and travels on a stream as it is.
struct uplink {
    slot_index slot = 0;
    unsigned rnti = 0;
    std::array<transmission, channel_kinds.size()> transmissions{};

    /// The channel that carries the HARQ-ACK bits. A scheduling request goes on the PUCCH only.
    channel_kind uci_channel = channel_kind::pucch;
    bool sr = false;
    unsigned bit_count = 0;
    std::array<std::uint8_t, max_uci_bits> bits{};

    pusch::grant grant;
    /// What the UE has just learnt about an earlier PUSCH, for its contention window.
    std::optional<access::pusch_feedback> feedback;

    transmission& on(channel_kind kind) { return transmissions[static_cast<int>(kind)]; }
    const transmission& on(channel_kind kind) const
    {
        return transmissions[static_cast<int>(kind)];
    }

    void set_bits(const bit_vector& given)
    {
        bit_count = given.size();
        std::copy(given.begin(), given.end(), bits.begin());
    }

    /// What a channel carries of the UCI.
    pucch::uci uci_on(channel_kind kind) const
    {
        return { bit_vector(bits.begin(), bits.begin() + (kind == uci_channel ? bit_count : 0)),
                 sr && kind == channel_kind::pucch };
    }
};

static_assert(std::is_trivially_copyable_v<uplink>);

} // namespace gr::nru
