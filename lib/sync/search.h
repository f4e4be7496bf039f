#pragma once

#include "support/vector_math.h"
#include "sync/tracker.h"

namespace gr::nru::sync {

/// Both searches try carrier offsets half a subcarrier apart, this many on each side of zero.
inline int cfo_steps(const carrier& carrier)
{
    return std::lround(2 * max_cfo_hz / carrier.scs_hz());
}

/// Zeroes the samples that are missing, or so large that a power spectrum would overflow.
inline void erase_unusable(cfloat* samples, std::size_t count)
{
    constexpr float max_energy = 1e26;
    if (energy(samples, count) < max_energy)
        return;
    std::replace_if(
        samples, samples + count, [](cfloat x) { return !(std::norm(x) < max_energy); }, 0);
}

/// A track that has been found, and is followed for a while before it is handed over.
struct candidate {
    sync::track track;
    std::int64_t next_slot;

    /// Follows the slots that end before an input index.
    void follow_to(std::int64_t index, const sample_history& history, tracker& tracker)
    {
        const std::int64_t end = track.clock.slot_at(index);
        if (next_slot < end)
            tracker.sweep(history, std::exchange(next_slot, end), end - 1, track);
    }
};

/// Looks for the slots in the input, a step at a time.
class search
{
public:
    virtual ~search() = default;

    /// Forgets what it has seen, and goes on at an input index.
    virtual void restart(std::int64_t index) = 0;

    /// Where the next step begins, and the index up to which it reads.
    virtual std::int64_t position() const = 0;
    virtual std::int64_t needed() const = 0;

    virtual std::optional<track> step(const sample_history& history, tracker& tracker) = 0;

    /// Makes the best of what it has seen, because the input ends or has a long gap.
    virtual std::optional<track> conclude(const sample_history& history, tracker& tracker) = 0;

    /// Whether its tracks have the transmitter's own slot numbers.
    virtual bool gives_frame_count() const = 0;

    /// Slots from one chance of finding something to the next.
    virtual unsigned period() const = 0;
};

} // namespace gr::nru::sync
