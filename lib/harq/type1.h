#pragma once

#include "harq/codebook_writer.h"

namespace gr::nru::harq {

/// The semi-static codebook of a slot (9.1.2).
void write_type1(codebook_writer& writer,
                 std::int64_t slot,
                 const occasion& due,
                 const std::optional<uplink_dai>& ul_dai);

} // namespace gr::nru::harq
