#include "sync/tracked_source.h"

#include "support/random.h"
#include "sync/numbering.h"

namespace gr::nru::sync {
namespace {

/// Silence, in units of d_patience: a search runs during three of every sixteen, and the lock is
/// given up after fifty.
constexpr std::int64_t check_period = 16;
constexpr std::int64_t check_length = 3;
constexpr std::int64_t longest_silence = 50;

/// A clock this good is kept up with a few symbols a slot.
constexpr double settled_seconds = 15e-9;
constexpr double settled_symbols_per_slot = 3;

/// Sightings must outweigh this to overrule the count that ran on through a loss.
constexpr double weight_of_count = 12;

} // namespace

tracked_source::tracked_source(const carrier& carrier,
                               unsigned antennas,
                               std::vector<sender> senders,
                               std::unique_ptr<search> search)
    : d_carrier(carrier), d_length(carrier.samples_per_slot()), d_history(carrier, antennas),
      d_reader(carrier, antennas), d_tracker(carrier, antennas, std::move(senders)),
      d_search(std::move(search)), d_cycle_frames(cycle_frames(carrier, d_tracker.senders())),
      d_patience(std::max({ carrier.slots_per_frame(), d_search->period(),
                            4 * shortest_period(d_tracker.senders()) })),
      d_measured_share(settled_symbols_per_slot / d_tracker.symbols_per_slot_followed())
{
}

void tracked_source::start_from(const lock& known)
{
    d_track.emplace(slot_clock(d_carrier, known));
    d_lock_slot = known.slot;
}

const received_slot* tracked_source::next(pending_input& input, std::vector<event>& events)
{
    if (!input.origin)
        return nullptr;
    if (!d_origin)
        begin(*input.origin, events);
    for (;;) {
        drop_used_samples();
        if (is_slot_ready(events)) {
            if (cut_slot())
                return &d_slot;
        } else if (can_search()) {
            advance_search(events);
        } else if (input.chunk.count > 0) {
            d_history.take(input, next_need());
        } else if (input.finished && !d_has_ended) {
            d_history.finish();
            d_has_ended = true;
        } else {
            return nullptr;
        }
    }
}

void tracked_source::begin(std::int64_t origin, std::vector<event>& events)
{
    d_origin = origin;
    if (!d_track) {
        start_search(origin);
        return;
    }
    slot_clock& clock = d_track->clock;
    d_next_slot = first_slot_from(clock, origin);
    if (!d_search->gives_frame_count()) {
        const std::int64_t cycle = d_cycle_frames * d_carrier.slots_per_frame();
        const std::int64_t shift = (d_next_slot % cycle + cycle) % cycle - d_next_slot;
        clock.renumber(shift);
        d_next_slot += shift;
        d_lock_slot += shift;
    }
    d_next_slot = std::max<std::int64_t>(d_next_slot, 0);
    d_is_locked = true;
    events.push_back({ event::kind::lock, clock.at(d_next_slot) });
}

std::int64_t tracked_source::next_need() const
{
    const std::int64_t never = std::numeric_limits<std::int64_t>::max();
    return std::min(d_is_searching ? d_search->needed() : never,
                    d_track && d_is_locked ? d_track->clock.at(d_next_slot).sample + d_length
                                           : never);
}

void tracked_source::drop_used_samples()
{
    std::int64_t keep = d_is_searching ? d_history.backlog_begin() : d_history.end();
    if (d_track)
        keep = std::min(keep, d_track->clock.at(d_next_slot).sample - d_carrier.fft_size);
    d_history.drop_before(keep);
}

void tracked_source::start_search(std::int64_t index)
{
    d_is_searching = true;
    d_search->restart(index);
}

bool tracked_source::can_search() const
{
    return d_is_searching && (d_has_ended || d_search->needed() <= d_history.end());
}

void tracked_source::advance_search(std::vector<event>& events)
{
    const std::int64_t position = d_search->position();
    const std::int64_t resumption = d_history.next_kept(position);
    const bool is_at_end = d_has_ended && position >= d_history.end();
    const bool is_at_gap = resumption - position > d_carrier.slots_per_frame() * d_length;
    auto found = is_at_end || is_at_gap ? d_search->conclude(d_history, d_tracker)
                                        : d_search->step(d_history, d_tracker);
    if (found)
        adopt(std::move(*found), events);
    else if (is_at_end)
        d_is_searching = false;
    else if (is_at_gap)
        start_search(resumption);
}

/// The first slot with a whole symbol at or after an index.
std::int64_t tracked_source::first_slot_from(const slot_clock& clock, std::int64_t index) const
{
    const std::int64_t last_symbol = d_length - d_carrier.symbol_start(symbols_per_slot - 1);
    return clock.slot_at(index + last_symbol - ofdm_demodulator::window_advance(d_carrier));
}

/// Gives a track that is right modulo the frame its whole frames.
void tracked_source::number(track& found, std::int64_t newest) const
{
    std::int64_t slot = first_slot_from(found.clock, d_history.next_kept(0));
    std::int64_t lowest = 0;
    if (d_track) {
        // Samples may have gone missing unnoticed, but none have been added.
        slot = newest;
        const std::int64_t counted = d_track->clock.slot_at(found.clock.at(slot).sample);
        const double doubt = 3 * d_track->clock.timing_deviation(counted) / d_length;
        lowest = counted - std::llround(std::min(doubt, d_carrier.slots_per_frame() / 2.0));
    }
    found.clock.renumber(frame_shift(d_carrier, d_cycle_frames, found.sightings, slot, lowest,
                                     d_track ? weight_of_count : 0));
}

void tracked_source::adopt(track found, std::vector<event>& events)
{
    const std::int64_t position = std::min(d_search->position(), d_history.end());
    if (!found.knows_frame)
        number(found, found.clock.slot_at(position));
    if (d_track) {
        if (d_is_locked)
            lose(d_next_slot, events);
        found.clock.tie_to(d_track->clock);
    }
    track adopted(found.clock);
    d_lock_slot = adopted.clock.slot_at(position);
    std::int64_t first = first_slot_from(adopted.clock, d_history.next_kept(0));
    first = std::max(first, d_unused_slot <= d_lock_slot + 1 ? d_unused_slot : 0);

    // The replay is to begin with a clock that has seen the whole backlog.
    const std::int64_t reach = 16 * d_carrier.slots_per_frame();
    if (first <= d_lock_slot) {
        adopted.clock.loosen();
        d_tracker.sweep(d_history, d_lock_slot, std::max(first, d_lock_slot - reach), adopted);
    }
    events.push_back({ event::kind::lock, adopted.clock.at(d_lock_slot) });
    d_track = std::move(adopted);
    d_next_slot = first;
    d_silent_slots = 0;
    d_is_locked = true;
    d_is_searching = false;
}

void tracked_source::lose(std::int64_t slot, std::vector<event>& events)
{
    d_is_locked = false;
    if (d_track)
        events.push_back({ event::kind::loss, d_track->clock.at(slot) });
}

bool tracked_source::is_in_doubt() const
{
    return d_track && d_next_slot > d_lock_slot &&
           (d_silent_slots > longest_silence * d_patience ||
            d_track->clock.timing_deviation(d_next_slot) >
                ofdm_demodulator::window_advance(d_carrier) / 2.0);
}

bool tracked_source::is_slot_ready(std::vector<event>& events)
{
    if (!d_track)
        return false;
    std::int64_t start = d_track->clock.at(d_next_slot).sample;
    if (const std::int64_t kept = d_history.next_kept(start); kept >= start + d_length) {
        d_next_slot = std::max(d_next_slot + 1, d_track->clock.slot_at(kept));
        start = d_track->clock.at(d_next_slot).sample;
    }
    if (start >= d_history.end() || (!d_has_ended && start + d_length > d_history.end()))
        return false;

    if (d_is_locked && is_in_doubt()) {
        lose(d_next_slot, events);
        if (!d_is_searching)
            start_search(start);
    }
    return d_is_locked || !d_is_searching || start + d_length <= d_history.backlog_begin();
}

/// Returns whether the slot has a symbol inside the recording.
bool tracked_source::cut_slot()
{
    if (!d_track)
        return false;
    d_slot = d_reader.read(d_history, d_track->clock.at(d_next_slot));
    if (d_is_locked)
        follow_slot();
    const lock corrected = d_track->clock.at(d_next_slot);
    d_unused_slot = ++d_next_slot;
    d_slot.timing = { corrected.sample - d_slot.start + corrected.fraction,
                      1e-6 * corrected.clock_ppm };
    // A symbol is whole if the demodulator's window is, since its edges are only estimates.
    mark_recorded_symbols(d_carrier, d_origin.value_or(0), d_history.end(),
                          ofdm_demodulator::window_advance(d_carrier), d_slot);
    return d_slot.first_symbol < d_slot.end_symbol;
}

void tracked_source::follow_slot()
{
    if (!d_track)
        return;
    const bool is_settled =
        d_silent_slots < d_patience / 2 &&
        d_track->clock.timing_deviation(d_next_slot) < settled_seconds * d_carrier.sample_rate();
    // A fixed stride could fall in step with the UEs' periods.
    const bool is_skipped =
        is_settled && !random_stream(0, "tracking", d_next_slot).chance(d_measured_share);
    const bool is_heard = !is_skipped && d_tracker.follow(d_slot, *d_track);
    d_silent_slots = is_heard || d_next_slot <= d_lock_slot ? 0 : d_silent_slots + 1;

    const std::int64_t phase = d_silent_slots / d_patience % check_period;
    if (phase == 0 || phase > check_length)
        d_is_searching = false;
    else if (!d_is_searching)
        start_search(d_slot.start + d_length);
}

} // namespace gr::nru::sync
