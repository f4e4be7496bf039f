#pragma once

#include "carrier/carrier.h"

#include <bitset>

namespace gr::nru::pusch {

/// Uplink resource allocation type 2 (TS 38.214 6.1.2.2.3).
struct frequency_allocation {
    /// Bit m stands for interlace m.
    std::bitset<10> interlaces = 1;
    unsigned first_rb_set = 0;
    unsigned rb_set_count = 1;
};

/// How DCI names interlaces at 15 kHz. The 10-bit bitmap was proposed, and not adopted.
/// At 30 kHz there is only the bitmap.
enum class interlace_field { riv, bitmap };

/// The PRBs of the interlaces in the RB sets, and in the guard bands between those.
prb_list indicated_prbs(const carrier& carrier, const frequency_allocation& allocation);

/// The largest 2^a 3^b 5^c that is not above `prbs` (TS 38.211 6.3.1.4).
unsigned transform_precoding_prbs(unsigned prbs);

/// The width of the frequency domain resource assignment in DCI 0_1 (TS 38.212 7.3.1.1.2).
unsigned fdra_bits(const carrier& carrier, interlace_field field);

/// Throws bad_key for interlaces that the field cannot name.
unsigned
encode_fdra(const carrier& carrier, interlace_field field, const frequency_allocation& allocation);

/// Throws bad_key for a reserved value.
frequency_allocation decode_fdra(const carrier& carrier, interlace_field field, unsigned fdra);

} // namespace gr::nru::pusch
