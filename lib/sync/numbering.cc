#include "sync/numbering.h"

namespace gr::nru::sync {

std::int64_t cycle_frames(const carrier& carrier, const std::vector<sender>& senders)
{
    constexpr std::int64_t max_frames = 1 << 15;
    const std::int64_t frame = carrier.slots_per_frame();
    std::int64_t slots = frame;
    for (const sender& sender : senders)
        if (const auto longer = std::lcm(slots, sender.occasions.period);
            longer <= max_frames * frame)
            slots = longer;
    return slots / frame;
}

std::int64_t frame_shift(const carrier& carrier,
                         std::int64_t cycle_frames,
                         const std::vector<sighting>& sightings,
                         std::int64_t slot,
                         std::int64_t lowest,
                         double margin)
{
    const std::int64_t frame = carrier.slots_per_frame();
    const std::int64_t least = lowest - slot + ((slot - lowest) % frame + frame) % frame;
    std::int64_t best_shift = least;
    double best_weight = 0;
    for (std::int64_t shift = least; shift < least + cycle_frames * frame; shift += frame) {
        double weight = shift == least ? margin : 0;
        for (const sighting& seen : sightings)
            if ((seen.slot + shift - seen.occasions.offset) % seen.occasions.period == 0)
                weight += seen.weight;
        if (weight > best_weight) {
            best_weight = weight;
            best_shift = shift;
        }
    }
    return best_shift;
}

} // namespace gr::nru::sync
