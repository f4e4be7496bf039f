#pragma once

#include "carrier/grid.h"
#include "carrier/reception.h"
#include "pucch/config.h"

#include <memory>

namespace gr::nru::pucch {

struct result {
    reception_status status = reception_status::dtx;
    /// Empty unless the status is `ok`.
    uci message;
    /// Unknown when nothing was heard in any of several candidates.
    std::optional<unsigned> rb_set;
    /// For `ok` and `crc_fail`.
    std::optional<measurements> measured;
};

/// The gNB's PUCCH receiver for all UEs of a carrier. It is told the resources and the sizes of
/// the payloads, and nothing about the channel.
class receiver
{
public:
    /// `false_alarm` is the probability that noise alone gives a status other than `dtx`.
    receiver(const carrier& carrier,
             const std::vector<config>& ues,
             unsigned antennas,
             double false_alarm);
    ~receiver();

    /// A PUCCH that the gNB expects.
    struct request {
        /// The position in `ues`.
        unsigned ue;
        /// Without the scheduling request.
        unsigned bits;
        pucch::result* result;
    };

    /// Takes at most one request for each UE.
    void receive(const grid_view& grid, slot_index slot, const std::vector<request>& requests);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::nru::pucch
