#pragma once

#include "carrier/periodicity.h"
#include "pucch/resource.h"

namespace gr::nru::pucch {

/// One UE's PUCCH resources, and the payload sizes that it may send on them.
struct config {
    /// TS 38.213 9.2.1, with one resource in each set.
    struct resource_set {
        unsigned max_bits;
        pucch::resource resource;
    };

    /// One way to send a payload: a resource, in one RB set, on the PRBs that the size takes.
    struct placement {
        pucch::resource resource;
        unsigned set;
        bool is_sr_resource;
        unsigned rb_set;
        allocation where;
        /// The payload sizes that use it, without the SR.
        unsigned min_bits;
        unsigned max_bits;

        bool carries(unsigned bits) const { return min_bits <= bits && bits <= max_bits; }
    };

    unsigned rnti = 1;
    /// By rising size. A set starts where the one before it ends.
    std::vector<resource_set> sets;
    unsigned min_bits = 0;
    /// Every occasion is one for a scheduling request too.
    bool has_sr = false;
    /// Where format 1 moves to signal a positive one (TS 38.213 9.2.5.1).
    std::optional<resource> sr_resource;
    periodicity occasions;

    unsigned max_bits() const { return sets.back().max_bits; }

    /// The resource for a payload of that many bits, without the SR.
    const resource& resource_for(unsigned bits) const;

    /// Whether format 1 takes the message to `sr_resource`.
    bool moves_for_sr(const uci& message) const;

    /// The resource that carries a message.
    const resource& resource_for(const uci& message) const
    {
        return moves_for_sr(message) ? *sr_resource : resource_for(message.bits.size());
    }

    /// Set by set; within a size, in the order of preference of the RB sets.
    std::vector<placement> placements(const carrier& carrier) const;
};

} // namespace gr::nru::pucch
