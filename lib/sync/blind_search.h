#pragma once

#include "sync/frame_correlator.h"
#include "sync/search.h"

namespace gr::nru::sync {

/// Finds the frame from the UEs' own sequences. The correlator proposes, and each of its peaks is
/// tracked over the recent slots. A timing that is wrong by a cyclic shift, or a frequency that is
/// wrong by a subcarrier, cuts off an edge of the signal, and so fits worse than the true one.
class blind_search : public search
{
public:
    blind_search(const carrier& carrier, unsigned antennas, const std::vector<sender>& senders);

    void restart(std::int64_t index) override;
    std::int64_t position() const override { return d_correlator.position(); }
    std::int64_t needed() const override { return d_correlator.needed(); }
    std::optional<track> step(const sample_history& history, tracker& tracker) override;
    std::optional<track> conclude(const sample_history& history, tracker& tracker) override;
    bool gives_frame_count() const override { return false; }
    unsigned period() const override { return d_period; }

private:
    track first_track(const frame_correlator::peak& peak) const;
    void
    review(const sample_history& history, tracker& tracker, track& track, bool backwards) const;
    void refine(const sample_history& history, tracker& tracker, track& track) const;
    bool knows_frequency(const track& track) const;
    bool coincide(const track& a, const track& b, unsigned slots) const;
    bool stands_out(const track& best, const std::vector<track>& tracks) const;
    const track& lowest_numbered(const track& best, const std::vector<track>& tracks) const;
    void decide(const sample_history& history, tracker& tracker);

    bool knows_periods(const track& track, const tracker& tracker) const;
    std::optional<track> hand_over();

    carrier d_carrier;
    frame_correlator d_correlator;
    unsigned d_period;
    /// In samples: the time between decisions, and how far back they look.
    std::int64_t d_interval;
    std::int64_t d_span;
    /// Of the longest transmission.
    double d_burst_seconds = 0;
    bool d_slot_number_is_hidden = false;
    bool d_has_locked = false;

    std::int64_t d_start = 0;
    std::int64_t d_last_decision = 0;
    bool d_is_last_decision = false;
    /// Since when some track has looked real.
    std::optional<std::int64_t> d_promising_since;
    /// Waits here for the UEs whose periods do not divide the frame.
    std::optional<candidate> d_winner;
};

} // namespace gr::nru::sync
