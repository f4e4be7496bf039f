#include "sync/tracker.h"

namespace gr::nru::sync {
namespace {

/// An occasion steers the clock if it fits this well and its sender has this much trust.
constexpr double min_fit = 1;
constexpr double min_trust = 6;
constexpr double full_trust = 15;

/// Fading moves each measurement too, so none counts as better than this.
constexpr double best_timing_seconds = 50e-9;
constexpr double best_frequency_hz = 100;

/// The log-likelihood ratio of an occasion that may as well be left unused.
double if_sent_at_all(double ratio)
{
    return std::max(ratio, 0.0) + std::log1p(std::exp(-std::abs(ratio))) - std::log(2);
}

/// A discriminator is linear only near zero, so a large error is an uncertain one.
measured_error tempered(measured_error error, double best)
{
    return { error.value, error.variance + best * best + 0.1 * error.value * error.value };
}

} // namespace

double track::proof() const
{
    // A run could have begun on any occasion.
    double sum = 0;
    for (const evidence& sender : senders)
        sum += std::max(0.0, sender.best_run - std::log(2 + sender.occasions));
    return sum;
}

tracker::tracker(const carrier& carrier, unsigned antennas, std::vector<sender> senders)
    : d_carrier(carrier), d_senders(std::move(senders)), d_reader(carrier, antennas),
      d_meter(carrier, antennas)
{
}

double tracker::symbols_per_slot_followed() const
{
    std::array<double, symbols_per_slot> use{};
    for (const sender& sender : d_senders)
        for (const signature& signature : sender.signatures)
            for (const auto& row : signature.rows)
                use[row.symbol] = std::max(use[row.symbol], 1.0 / sender.occasions.period);
    return std::accumulate(use.begin(), use.end(), 0.0);
}

bool tracker::is_due(const sender& sender, slot_index slot, const track& track) const
{
    return (track.knows_frame ? sender.occasions : in_any_frame(d_carrier, sender.occasions))
        .holds(slot);
}

bool tracker::follow(const received_slot& slot, track& track)
{
    track.senders.resize(d_senders.size());
    d_meter.open(slot);
    bool is_certain = false;
    for (unsigned i = 0; i < d_senders.size(); ++i) {
        if (!is_due(d_senders[i], slot.number, track))
            continue;
        const hearing heard = d_meter.listen(d_senders[i]);
        const double proof = if_sent_at_all(heard.proof);
        const double to_horizon = track.horizon - slot.start -
                                  d_carrier.symbol_start(heard.signature->where.end_symbol());
        track.fit += std::clamp(to_horizon / d_carrier.samples_per_slot(), 0.0, 1.0) *
                     if_sent_at_all(heard.fit);

        track::evidence& evidence = track.senders[i];
        ++evidence.occasions;
        evidence.run = std::max(0.0, evidence.run + proof);
        evidence.best_run = std::max(evidence.best_run, evidence.run);
        evidence.trust = std::clamp(evidence.trust + proof, 0.0, full_trust);
        const periodicity occasions = d_senders[i].occasions;
        if (!track.knows_frame && heard.fit > 0 && !repeats_every_frame(d_carrier, occasions))
            track.sightings.push_back({ occasions, std::int64_t(slot.number), heard.fit });
        if (heard.fit < min_fit || evidence.trust < min_trust)
            continue;

        is_certain |= evidence.trust == full_trust;
        d_meter.measure(heard, track.clock);
    }
    steer_timing(slot, track.clock);
    steer_frequency(slot, track.clock);
    return is_certain;
}

// The meter sees the offsets that were left in the slot, while each correction moves the clock.

void tracker::steer_timing(const received_slot& slot, slot_clock& clock) const
{
    const slot_meter::offsets& measured = d_meter.measured();
    const double best = best_timing_seconds * d_carrier.sample_rate();
    const auto coarse = measured.coarse_timing.error();
    if (!coarse)
        return;
    clock.correct_timing(slot.number, tempered(*coarse, best));

    const double repeat =
        1.0 * d_carrier.fft_size / (subcarriers_per_prb * d_carrier.interlace_count());
    const double per_radian = repeat / (2 * pi);
    const double variance = measured.interlace_variance / std::norm(measured.interlace_product);
    if (!std::isfinite(variance) || clock.timing_deviation(slot.number) > repeat / 6)
        return;
    const lock now = clock.at(slot.number);
    const double moved = now.sample - slot.start + now.fraction - slot.timing.samples;
    const double late =
        std::remainder(-per_radian * std::arg(measured.interlace_product) - moved, repeat);
    clock.correct_timing(slot.number, tempered({ late, per_radian * per_radian * variance }, best));
}

void tracker::steer_frequency(const received_slot& slot, slot_clock& clock) const
{
    const slot_meter::offsets& measured = d_meter.measured();
    const auto correct = [&](const discriminator& frequency, double removed_drift) {
        if (auto high = frequency.error()) {
            const lock now = clock.at(slot.number);
            const double hz = frequency.baseband_hz();
            high->value += slot.cfo_hz - now.cfo_hz + hz * (1e-6 * now.clock_ppm - removed_drift);
            clock.correct_frequency(slot.number, hz, tempered(*high, best_frequency_hz));
        }
    };
    // The demodulator removes the drift between symbols, but not within one.
    correct(measured.coarse_frequency, 0);
    correct(measured.fine_frequency, slot.timing.drift);
}

void tracker::sweep(const sample_history& history,
                    std::int64_t first,
                    std::int64_t last,
                    track& track)
{
    const int step = last < first ? -1 : 1;
    for (std::int64_t slot = first; slot != last + step; slot += step) {
        unsigned first_symbol = symbols_per_slot;
        unsigned end_symbol = 0;
        for (const sender& sender : d_senders)
            if (is_due(sender, slot, track))
                for (const signature& signature : sender.signatures) {
                    first_symbol = std::min(first_symbol, signature.where.first_symbol());
                    end_symbol = std::max(end_symbol, signature.where.end_symbol());
                }
        if (first_symbol < end_symbol)
            follow(d_reader.read(history, track.clock.at(slot), first_symbol, end_symbol), track);
    }
}

} // namespace gr::nru::sync
