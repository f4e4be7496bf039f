#include "sync/blind_search.h"

namespace gr::nru::sync {
namespace {

/// Some 1e11 hypotheses are tried in an hour, which takes 25 of the proof. A last decision comes
/// once, and tries 3e5.
constexpr double proof_to_lock = 42;
constexpr double proof_to_lock_at_last = 28;
constexpr double proof_to_go_on = 12;
constexpr double proof_of_hint = 3;
/// That a sender whose period decides the numbering has been heard.
constexpr double proof_of_sender = 12;

/// The other peaks are only tried as rivals of a proven one.
constexpr unsigned leading_peaks = 4;

/// Keeps provisional slot numbers positive.
constexpr std::int64_t provisional_frame = 1 << 20;

const track& best_fitting(const std::vector<track>& tracks)
{
    return *std::max_element(tracks.begin(), tracks.end(),
                             [](const track& a, const track& b) { return a.fit < b.fit; });
}

} // namespace

blind_search::blind_search(const carrier& carrier,
                           unsigned antennas,
                           const std::vector<sender>& senders)
    : d_carrier(carrier), d_correlator(carrier, antennas, senders),
      d_period(shortest_period(senders)),
      d_interval(carrier.slots_per_frame() * carrier.samples_per_slot() / 2)
{
    const std::int64_t slots = std::min(std::max(4 * carrier.slots_per_frame(), 24 * d_period),
                                        sample_history::backlog_slots(carrier, antennas));
    d_span = slots * carrier.samples_per_slot();
    for (const sender& sender : senders)
        for (const signature& signature : sender.signatures) {
            d_burst_seconds =
                std::max(d_burst_seconds, signature.where.hops.back().symbols / carrier.scs_hz());
            d_slot_number_is_hidden |= signature.hides_slot_number;
        }
}

void blind_search::restart(std::int64_t index)
{
    d_correlator.restart(index);
    d_start = d_last_decision = position();
    d_is_last_decision = false;
    d_promising_since.reset();
    d_winner.reset();
}

std::optional<track> blind_search::step(const sample_history& history, tracker& tracker)
{
    if (d_winner) {
        d_correlator.restart(needed());
        d_winner->follow_to(position(), history, tracker);
    } else {
        d_correlator.step(history);
        if (position() - d_last_decision < d_interval)
            return std::nullopt;
        d_last_decision = position();
        decide(history, tracker);
        d_correlator.fade(1 - 1.0 * d_interval / d_span);
    }
    return d_winner && knows_periods(d_winner->track, tracker) ? hand_over() : std::nullopt;
}

std::optional<track> blind_search::conclude(const sample_history& history, tracker& tracker)
{
    d_is_last_decision = true;
    if (d_winner)
        d_winner->follow_to(needed(), history, tracker);
    else
        decide(history, tracker);
    return hand_over();
}

std::optional<track> blind_search::hand_over()
{
    if (!d_winner)
        return std::nullopt;
    d_has_locked = true;
    return d_winner->track;
}

track blind_search::first_track(const frame_correlator::peak& peak) const
{
    return track(slot_clock::guess(d_carrier, provisional_frame * d_carrier.slots_per_frame(),
                                   peak.frame_start, d_carrier.fft_size / 40.0, peak.cfo_hz,
                                   d_carrier.scs_hz() / 5),
                 false);
}

void blind_search::review(const sample_history& history,
                          tracker& tracker,
                          track& track,
                          bool backwards) const
{
    const std::int64_t oldest =
        track.clock.slot_at(history.next_kept(std::max(d_start, position() - d_span)));
    const std::int64_t newest = track.clock.slot_at(position());
    track.forget_evidence();
    if (!d_is_last_decision)
        track.horizon = position();
    if (oldest <= newest)
        tracker.sweep(history, backwards ? newest : oldest, backwards ? oldest : newest, track);
}

/// Each round starts nearer the truth, so the last one's evidence is that of a settled clock.
void blind_search::refine(const sample_history& history, tracker& tracker, track& track) const
{
    for (const bool backwards : { false, true }) {
        track.clock.loosen();
        review(history, tracker, track, backwards);
    }
}

/// Well enough to keep the phase through a transmission.
bool blind_search::knows_frequency(const track& track) const
{
    constexpr double max_turns = 0.1;
    return track.clock.frequency_deviation(track.clock.slot_at(position()), 0) * d_burst_seconds <
           max_turns;
}

/// Whether the two agree on the frequency, and on the timing modulo some slots.
bool blind_search::coincide(const track& a, const track& b, unsigned slots) const
{
    const std::int64_t slot = a.clock.slot_at(position());
    const double lag =
        std::remainder(a.clock.lag_behind(b.clock, slot), slots * d_carrier.samples_per_slot());
    return std::abs(lag) < d_carrier.fft_size / 24.0 &&
           std::abs(a.clock.at(slot).cfo_hz - b.clock.at(slot).cfo_hz) < d_carrier.scs_hz() / 3;
}

bool blind_search::stands_out(const track& best, const std::vector<track>& tracks) const
{
    return std::all_of(tracks.begin(), tracks.end(), [&](const track& other) {
        return other.fit < 0.995 * best.fit - 10 ||
               coincide(other, best, d_carrier.slots_per_frame());
    });
}

/// Format 0's shifts may suit several slot numbers alike. Most recordings begin early in a frame.
const track& blind_search::lowest_numbered(const track& best,
                                           const std::vector<track>& tracks) const
{
    const auto first_number = [&](const track& track) {
        return d_carrier.slot_in_frame(track.clock.slot_at(d_start + d_carrier.fft_size));
    };
    const track* lowest = &best;
    for (const track& other : tracks)
        if (other.fit > 0.999 * best.fit - 2 && first_number(other) < first_number(*lowest) &&
            coincide(other, best, 1))
            lowest = &other;
    return *lowest;
}

void blind_search::decide(const sample_history& history, tracker& tracker)
{
    const bool is_last = d_is_last_decision;
    const auto peaks = d_correlator.peaks();
    std::vector<track> tracks;
    const auto add_tracks = [&](std::size_t count) {
        while (tracks.size() < std::min(count, peaks.size()))
            review(history, tracker, tracks.emplace_back(first_track(peaks[tracks.size()])), true);
    };
    const auto any_reaches = [&](double proof) {
        return std::any_of(tracks.begin(), tracks.end(),
                           [&](const track& track) { return track.proof() >= proof; });
    };
    add_tracks(1);
    if (is_last || any_reaches(proof_of_hint))
        add_tracks(leading_peaks);
    if (!any_reaches(proof_to_go_on)) {
        d_promising_since.reset();
        return;
    }
    // A signal that has only just begun gets one more interval to show its sequence of shifts.
    if (!d_promising_since) {
        d_promising_since = position();
        if (!is_last)
            return;
    }

    const double rough_fit = best_fitting(tracks).fit;
    for (track& track : tracks)
        refine(history, tracker, track);
    if (!is_last && !any_reaches(proof_to_lock))
        return;
    add_tracks(peaks.size());
    for (std::size_t i = leading_peaks; i < tracks.size(); ++i)
        if (tracks[i].fit > std::min(0.4 * rough_fit, rough_fit - 40))
            refine(history, tracker, tracks[i]);
    // The correlator cannot tell such slot numbers apart, and need not have named the right one.
    frame_correlator::peak renumbered = peaks[&best_fitting(tracks) - tracks.data()];
    for (unsigned slot = 1; d_slot_number_is_hidden && slot < d_carrier.slots_per_frame(); ++slot) {
        renumbered.frame_start -= d_carrier.samples_per_slot();
        review(history, tracker, tracks.emplace_back(first_track(renumbered)), true);
        refine(history, tracker, tracks.back());
    }

    const track& best = best_fitting(tracks);
    const bool is_out_of_time = is_last || position() - *d_promising_since > d_span / 2;
    if (best.proof() >= (is_last ? proof_to_lock_at_last : proof_to_lock) &&
        (is_out_of_time || (knows_frequency(best) && stands_out(best, tracks)))) {
        const track& winner = lowest_numbered(best, tracks);
        d_winner = { winner, winner.clock.slot_at(position()) };
    }
}

/// After a first lock, the count that ran on through the loss stands in for the silent UEs.
bool blind_search::knows_periods(const track& track, const tracker& tracker) const
{
    std::int64_t longest = 0;
    unsigned count = 0;
    bool all_heard = true;
    for (unsigned i = 0; i < tracker.senders().size(); ++i)
        if (const periodicity occasions = tracker.senders()[i].occasions;
            !repeats_every_frame(d_carrier, occasions)) {
            longest = std::max<std::int64_t>(longest, occasions.period);
            all_heard &= track.senders[i].best_run >= proof_of_sender;
            ++count;
        }
    // Several may take turns on one resource, which only a whole period tells apart.
    const std::int64_t periods = !all_heard ? 4 : count > 1 ? 1 : 0;
    return d_has_locked || position() - d_promising_since.value_or(0) >=
                               periods * longest * d_carrier.samples_per_slot();
}

} // namespace gr::nru::sync
