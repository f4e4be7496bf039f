#pragma once

#include "sync/slot_meter.h"
#include "sync/slot_reader.h"

namespace gr::nru::sync {

/// An occasion on which a sender was heard.
struct sighting {
    periodicity occasions;
    std::int64_t slot;
    double weight;
};

/// One idea of where the slots lie, with the evidence for it.
struct track {
    /// Sums of log-likelihood ratios that restart at zero, so that silence does not cancel them.
    struct evidence {
        unsigned occasions = 0;
        double run = 0;
        double best_run = 0;
        /// A run with a low ceiling, which says whether the sender is on the air now.
        double trust = 0;
    };

    explicit track(const slot_clock& clock, bool knows_frame = true)
        : clock(clock), knows_frame(knows_frame)
    {
    }

    /// Chance alone reaches a proof of x with a probability below exp(-x).
    double proof() const;
    void forget_evidence() { *this = track(clock, knows_frame); }

    slot_clock clock;
    /// If not, slot numbers are right only modulo the frame, and `sightings` are collected.
    bool knows_frame;
    /// By sender.
    std::vector<evidence> senders;
    /// The sum over all occasions, for choosing between tracks.
    double fit = 0;
    /// Occasions fade out of `fit` in the slot's length before this input index. Else a track
    /// that is a little early would win by one that the others cannot see yet.
    double horizon = std::numeric_limits<double>::infinity();
    std::vector<sighting> sightings;
};

/// Steers a track's clock by the transmissions that it finds where the clock expects them.
class tracker
{
public:
    tracker(const carrier& carrier, unsigned antennas, std::vector<sender> senders);

    const std::vector<sender>& senders() const { return d_senders; }

    /// How many symbols follow() demodulates in the average slot.
    double symbols_per_slot_followed() const;

    /// Returns whether a sender was heard beyond doubt.
    bool follow(const received_slot& slot, track& track);

    /// Follows the slots from `first` to `last`, which may lie before it.
    void sweep(const sample_history& history, std::int64_t first, std::int64_t last, track& track);

private:
    bool is_due(const sender& sender, slot_index slot, const track& track) const;
    void steer_timing(const received_slot& slot, slot_clock& clock) const;
    void steer_frequency(const received_slot& slot, slot_clock& clock) const;

    carrier d_carrier;
    std::vector<sender> d_senders;
    slot_reader d_reader;
    slot_meter d_meter;
};

} // namespace gr::nru::sync
