#pragma once

#include "sync/search.h"

namespace gr::nru::sync {

/// Slots by a clock that a search finds and the tracker steers.
///
/// While locked, each slot leaves as soon as it is complete, heard or not. Without a lock, samples
/// wait in the backlog for the next one. Those that outstay it leave by the last clock, or are
/// dropped if there has never been one.
///
/// Input is taken only up to the next thing to do, so no result depends on how it is cut.
class tracked_source : public slot_source
{
public:
    tracked_source(const carrier& carrier,
                   unsigned antennas,
                   std::vector<sender> senders,
                   std::unique_ptr<search> search);

    const received_slot* next(pending_input& input, std::vector<event>& events) override;
    void start_from(const lock& known) override;

private:
    void begin(std::int64_t origin, std::vector<event>& events);
    std::int64_t next_need() const;
    void drop_used_samples();

    bool can_search() const;
    void advance_search(std::vector<event>& events);
    void start_search(std::int64_t index);
    void adopt(track found, std::vector<event>& events);
    void number(track& found, std::int64_t newest) const;
    void lose(std::int64_t slot, std::vector<event>& events);

    std::int64_t first_slot_from(const slot_clock& clock, std::int64_t index) const;
    bool is_slot_ready(std::vector<event>& events);
    bool is_in_doubt() const;
    bool cut_slot();
    void follow_slot();

    carrier d_carrier;
    std::int64_t d_length;
    sample_history d_history;
    slot_reader d_reader;
    tracker d_tracker;
    std::unique_ptr<search> d_search;
    std::int64_t d_cycle_frames;
    /// Slots of silence after which a search checks that the signal has not moved.
    std::int64_t d_patience;
    /// Of the slots, how many are measured while the clock is settled.
    double d_measured_share;

    std::optional<std::int64_t> d_origin;
    bool d_has_ended = false;
    bool d_is_searching = false;
    bool d_is_locked = false;
    std::optional<track> d_track;
    std::int64_t d_next_slot = 0;
    /// The one after the last that left. A gap does not move it.
    std::int64_t d_unused_slot = 0;
    /// Up to here the slots are a replay, whose silence says nothing against the lock.
    std::int64_t d_lock_slot = 0;
    std::int64_t d_silent_slots = 0;
    received_slot d_slot;
};

} // namespace gr::nru::sync
