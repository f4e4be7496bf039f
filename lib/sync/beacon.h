#pragma once

#include "coding/uci_coding.h"
#include "sync/config.h"
#include "sync/uplink.h"

namespace gr::nru::sync {

/// A burst beyond the standard that gives a receiver the timing and the frame count.
class beacon
{
public:
    /// Finds it a place that no UE uses. Throws bad_key, for the key `beacon`, if there is none.
    beacon(const carrier& carrier, const beacon_config& config, const uplink& uplink);

    periodicity occasions() const { return d_occasions; }
    bool holds(slot_index slot) const { return d_occasions.holds(slot); }
    const allocation& where() const { return d_where; }
    unsigned rb_set() const { return d_rb_set; }

    /// The slot must be one that holds a beacon.
    void modulate(slot_index slot, burst& out);

private:
    carrier d_carrier;
    periodicity d_occasions;
    allocation d_where;
    unsigned d_rb_set = 0;
};

} // namespace gr::nru::sync
