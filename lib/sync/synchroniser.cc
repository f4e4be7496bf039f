#include "sync/synchroniser.h"

#include "sync/aligned_source.h"
#include "sync/beacon_search.h"
#include "sync/blind_search.h"
#include "sync/tracked_source.h"

namespace gr::nru::sync {

synchroniser::synchroniser(const carrier& carrier,
                           const config& config,
                           unsigned antennas,
                           const uplink& uplink,
                           slot_index first_slot)
{
    if (config.mode == mode::aligned) {
        d_source = std::make_unique<aligned_source>(carrier, antennas, first_slot);
        return;
    }
    std::vector<sender> senders = list_senders(carrier, uplink);
    std::unique_ptr<search> search;
    if (config.mode == mode::beacon) {
        const beacon beacon(carrier, config.beacon, uplink);
        senders.push_back(make_sender(carrier, beacon.pilots()));
        search = std::make_unique<beacon_search>(carrier, antennas, beacon);
    } else {
        if (senders.empty())
            throw bad_key("mode", "blind needs a UE that sends something");
        search = std::make_unique<blind_search>(carrier, antennas, senders);
    }
    d_source =
        std::make_unique<tracked_source>(carrier, antennas, std::move(senders), std::move(search));
}

void synchroniser::push(const iq::chunk& chunk)
{
    if (d_input.chunk.count > 0 || d_input.finished)
        throw std::logic_error("synchroniser: push() before pull() ran dry, or after finish()");
    if (chunk.count == 0)
        return;
    if (chunk.first < d_input.chunk.end())
        throw bad_input("the sample index runs backwards, from " +
                        std::to_string(d_input.chunk.end()) + " to " + std::to_string(chunk.first));
    d_input.chunk = chunk;
    if (!d_input.origin)
        d_input.origin = d_input.first();
}

} // namespace gr::nru::sync
