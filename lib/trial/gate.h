#pragma once

#include "access/channel_access.h"
#include "sync/beacon.h"
#include "trial/config.h"
#include "trial/uplink.h"

#include <deque>
#include <functional>

namespace gr::nru {

/// One decision of listen-before-talk, and what it was about.
struct gate_decision {
    slot_index slot = 0;
    unsigned rnti = 0;
    channel_kind channel = channel_kind::pucch;
    access::decision decision;
};

/// Whether the standard's window before a burst that was decided early really was idle.
struct gate_audit {
    gate_decision audited;
    access::channel_state found = access::channel_state::not_sensed;
};

/// The line that `nru lbt` prints.
std::string to_json(const gate_decision& decision);

/// The request for a UE's PUCCH or PUSCH.
access::request pucch_request(const pucch::resource& resource, slot_index slot);
access::request
pusch_request(const pusch::config& config, slot_index slot, const pusch::grant& grant);

/// Listen-before-talk for the UEs behind one radio. It acts before the modulators, since the RB set
/// and the starting position that it picks change the waveform.
class gate
{
public:
    /// With `hears_itself`, as on a real radio, the UEs' own bursts are left out of the sensing.
    /// The trial must outlive it.
    gate(const trial_config& trial, const std::vector<unsigned>& rntis, bool hears_itself);

    access::sensing_history& history() { return d_history; }

    using listener = std::function<void(const gate_decision&)>;

    /// Decides on the bursts of one slot, an uplink for each UE, as far as the history reaches.
    /// Returns the tick that it must reach before the next call; nothing when all are decided.
    std::optional<access::tick_index> decide(const std::vector<uplink*>& slot,
                                             const listener& publish);

    /// With a lead time: the audits that the history has made possible since the last call.
    std::vector<gate_audit> take_audits();

private:
    struct station {
        const ue_config* ue;
        access::channel_access access;
    };

    access::request
    request_for(const ue_config& ue, const uplink& wanted, channel_kind channel) const;
    access::channel_access& access_for(unsigned station, channel_kind channel);

    const trial_config& d_trial;
    bool d_hears_itself;
    access::sensing_history d_history;
    std::vector<station> d_stations;
    /// The beacon may overlap its UE's bursts in time, so it has a procedure of its own.
    std::optional<sync::beacon> d_beacon;
    access::channel_access d_beacon_access;
    std::deque<std::pair<unsigned, gate_decision>> d_unaudited;
};

} // namespace gr::nru
