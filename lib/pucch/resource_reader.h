#pragma once

#include "pucch/resource.h"
#include "support/field.h"

namespace gr::nru::pucch {

/// The keys that read_resource() reads.
std::vector<std::string> resource_keys();

/// Refuses whatever the standard rules out, but for the two proposals among the keys.
resource read_resource(const section& keys, const carrier& carrier);

/// Why the resource cannot carry a payload of that size in each of its RB sets; empty if it can.
std::string why_unfit(const carrier& carrier, const resource& resource, uci_size size);

} // namespace gr::nru::pucch
