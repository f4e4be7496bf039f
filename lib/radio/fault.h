#pragma once

#include "support/types.h"

#include <array>

namespace gr::nru::radio {

/// What went wrong between a host and its radio, as opposed to on the air.
enum class fault_kind {
    late,
    underflow,
    /// The radio never reported on a burst.
    unconfirmed,
    overflow
};

inline constexpr std::array fault_kinds = { fault_kind::late, fault_kind::underflow,
                                            fault_kind::unconfirmed, fault_kind::overflow };

inline const char* to_string(fault_kind kind)
{
    constexpr const char* names[] = { "late", "underflow", "unconfirmed", "overflow" };
    return names[static_cast<int>(kind)];
}

struct fault {
    fault_kind kind;
    slot_index first_slot;
    slot_index last_slot;
    /// Of the burst, or of the gap.
    std::int64_t samples;
};

} // namespace gr::nru::radio
