#pragma once

#include "sync/config.h"
#include "sync/uplink.h"

namespace gr::nru::sync {

struct beacon_place {
    periodicity occasions;
    unsigned rb_set = 0;
    allocation where;
};

/// Which of a beacon's symbols are pilots. Their uneven spacing keeps the timing unambiguous.
constexpr bool is_beacon_pilot(unsigned row)
{
    return row == 0 || row == 3 || row == 4 || row == 6 || row == 11 || row == 13;
}

/// Settles what the configuration leaves open: the shortest burst that can be heard as far as
/// the largest PUCCH, or else the largest that the UEs leave room for. Throws bad_key if none fits.
beacon_place
place_beacon(const carrier& carrier, const beacon_config& config, const uplink& uplink);

} // namespace gr::nru::sync
