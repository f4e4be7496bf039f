#pragma once

#include <cstdint>

namespace gr::nru::tables {

/// Bit indices from the least reliable to the most (TS 38.212 table 5.3.1.2-1).
extern const std::uint16_t polar_sequence[1024];

/// TS 38.212 table 5.4.1.1-1.
extern const std::uint8_t polar_subblock_pattern[32];

/// TS 38.212 table 5.3.3.3-1, a word per coded bit, with M(i, 0) in the lowest place.
extern const std::uint16_t small_block_basis[32];

/// TS 38.211 tables 5.2.2.2-2 and 5.2.2.2-4, in eighths of a turn.
extern const std::int8_t low_papr_phases_12[30][12];
extern const std::int8_t low_papr_phases_24[30][24];

} // namespace gr::nru::tables
