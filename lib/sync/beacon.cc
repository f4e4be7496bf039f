#include "sync/beacon.h"

namespace gr::nru::sync {

beacon::beacon(const carrier& carrier, const beacon_config&, const uplink&) : d_carrier(carrier)
{
    throw bad_key("beacon", "is not built yet");
}

void beacon::modulate(slot_index, burst& out) { out.where = d_where; }

} // namespace gr::nru::sync
