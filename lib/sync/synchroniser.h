#pragma once

#include "sync/config.h"
#include "sync/slot_source.h"
#include "sync/uplink.h"

#include <memory>

namespace gr::nru::sync {

/// Turns a stream of samples into numbered slots. The result does not depend on how it is cut.
///
///     for (each chunk) {
///         sync.push(chunk);
///         while (const received_slot* slot = sync.pull()) ...
///     }
///     sync.finish();
///     while (const received_slot* slot = sync.pull()) ...
///
/// Slots that lie wholly in a gap are skipped. Their numbers rise, except that a new lock on a
/// beacon takes whatever count it carries.
class synchroniser
{
public:
    /// In aligned mode, input index 0 opens `first_slot`; the other modes ignore it.
    synchroniser(const carrier& carrier,
                 const config& config,
                 unsigned antennas,
                 const uplink& uplink,
                 slot_index first_slot = 0);

    /// Before the first push(): takes the state of the first lock event of an earlier pass over
    /// the same input, so that slots come from its very start.
    void start_from(const lock& known) { d_source->start_from(known); }

    /// Borrows the samples until pull() returns null, which it must have done since the last
    /// push(). A chunk must not start before the end of the one before it.
    void push(const iq::chunk& chunk);

    /// Says that no input follows, so that the last slots can be pulled.
    void finish() { d_input.finished = true; }

    /// The next slot, or null if it needs more input.
    const received_slot* pull() { return d_source->next(d_input, d_events); }

    /// What pull() has found since the last call, oldest first. Aligned mode has no events.
    std::vector<event> take_events() { return std::exchange(d_events, {}); }

private:
    std::unique_ptr<slot_source> d_source;
    pending_input d_input;
    std::vector<event> d_events;
};

} // namespace gr::nru::sync
