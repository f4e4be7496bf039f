#include "sync/synchroniser.h"

#include "sync/aligned_source.h"

namespace gr::nru::sync {

synchroniser::synchroniser(const carrier& carrier,
                           const config& config,
                           unsigned antennas,
                           const uplink&,
                           slot_index first_slot)
    : d_source(std::make_unique<aligned_source>(carrier, antennas, first_slot))
{
    if (config.mode != mode::aligned)
        throw bad_key("mode", "only aligned is built so far");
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
