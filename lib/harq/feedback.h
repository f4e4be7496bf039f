#pragma once

#include "support/types.h"

#include <optional>

namespace gr::nru::harq {

enum class channel { none, pucch, pusch };

/// "none", "pucch" or "pusch".
constexpr std::string_view name_of(channel channel)
{
    return channel == channel::none ? "none" : channel == channel::pucch ? "pucch" : "pusch";
}

enum class bit_role : std::uint8_t {
    tb,
    /// The AND over a PDSCH's TBs.
    bundle,
    cbg,
    ndi,
    release,
    // The rest is padding, which is NACK.
    missed_dci,
    no_pdsch,
    absent_tb,
    unused_cbg,
    after_tb_result,
    narrower_cell,
    unused_process,
    already_reported,
};

constexpr bool is_padding(bit_role role) { return role > bit_role::release; }

/// What one bit of a codebook stands for. What does not apply, or cannot be known, is absent.
struct bit_meaning {
    bit_role role = bit_role::tb;
    bool is_sps = false;
    std::optional<std::uint8_t> group;
    std::optional<std::uint8_t> cell;
    std::optional<std::uint8_t> process;
    std::optional<std::uint8_t> tb;
    std::optional<std::uint8_t> cbg;
    /// Type-2: the counter DAI of its position; otherwise 0.
    std::uint8_t c_dai = 0;
    /// Of the PDSCH or the release.
    std::optional<std::int64_t> slot;
};

/// The HARQ-ACK bits of one slot, and where they go.
struct feedback {
    harq::channel channel = channel::none;
    /// The `id` of the PUSCH that carries them.
    std::int64_t pusch_id = 0;
    bit_vector bits;
    /// An element for each bit.
    std::vector<bit_meaning> layout;
    bool is_one_shot = false;
    /// A one-shot request caught a PDSCH that was still being decoded.
    bool is_refused = false;
    /// Why it takes this channel, or none.
    std::string_view reason;
};

} // namespace gr::nru::harq
