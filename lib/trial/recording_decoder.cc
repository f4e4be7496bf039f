#include "trial/recording_decoder.h"

#include "support/json_object.h"
#include "trial/ue_modulator.h"

#include <fmt/core.h>

#include <numeric>

namespace gr::nru {
namespace {

/// How much of a recording is tried again with I and Q swapped.
constexpr unsigned probe_slots = 400;

/// Feeds the stream to the synchroniser and hands on its slots, until `take` returns false.
template <typename Taker>
void for_each_slot(iq::carrier_stream& stream,
                   std::uint64_t max_samples,
                   sync::synchroniser& synchroniser,
                   Taker take)
{
    for (bool is_last = false; !is_last;) {
        const auto chunk = stream.read();
        is_last = !chunk || chunk->first >= max_samples;
        if (is_last)
            synchroniser.finish();
        else
            synchroniser.push(*chunk);
        while (const sync::received_slot* slot = synchroniser.pull())
            if (!take(*slot))
                return;
    }
}

} // namespace

std::bitset<symbols_per_slot> symbols_in_use(const trial_config& trial)
{
    std::bitset<symbols_per_slot> used;
    for (const auto& ue : trial.ues)
        for (const channel_kind channel : { channel_kind::pucch, channel_kind::pusch })
            for (const allocation& where : allocations_of(trial, ue, channel))
                for (unsigned symbol = where.first_symbol(); symbol < where.end_symbol(); ++symbol)
                    used.set(symbol);
    return used;
}

std::string describe(const sync::event& event, const carrier& carrier)
{
    const sync::lock& state = event.state;
    const std::string when =
        fmt::format("at slot {} ({:.4f} s)", state.slot, state.sample / carrier.sample_rate());
    if (event.what == sync::event::kind::loss)
        return "lost the lock " + when;
    return fmt::format("locked {}: carrier offset {:.0f} Hz, clock offset {:.1f} ppm", when,
                       state.cfo_hz, state.clock_ppm);
}

std::string to_json(const sync::event& event)
{
    const sync::lock& state = event.state;
    return json_object()
        .add("event", event.what == sync::event::kind::lock ? "lock" : "loss")
        .add("slot", state.slot)
        .add("sample", state.sample)
        .add("cfo_hz", state.cfo_hz, 1)
        .add("clock_ppm", state.clock_ppm, 2)
        .text();
}

recording_decoder::recording_decoder(const trial_config& trial,
                                     std::string path,
                                     iq::read_options options,
                                     slot_index first_slot)
    : d_trial(trial), d_path(std::move(path)), d_options(std::move(options)),
      d_first_slot(first_slot)
{
    reopen();
}

void recording_decoder::reopen() { d_stream.emplace(d_path, d_options, d_trial.carrier); }

std::optional<sync::lock> recording_decoder::find_first_lock()
{
    sync::synchroniser synchroniser(d_trial.carrier, d_trial.sync,
                                    d_stream->recording().info().antennas, known_signals(d_trial));
    for_each_slot(*d_stream, d_max_samples, synchroniser, [](const auto&) { return false; });
    const auto events = synchroniser.take_events();
    return events.empty() ? std::nullopt : std::optional(events.front().state);
}

/// An occasion that a damaged end cuts through is `lost`; at a clean end it is not in the
/// recording.
slot_extent recording_decoder::extent_of(const sync::received_slot& slot) const
{
    const iq::reader& recording = d_stream->recording();
    const bool is_cut =
        slot.end_symbol < symbols_per_slot && recording.claimed_length() > recording.length();
    return { slot.number, slot.first_symbol, slot.end_symbol, slot.cfo_hz, is_cut };
}

void recording_decoder::decode(const listeners& listeners, const std::optional<sync::lock>& known)
{
    const carrier& carrier = d_trial.carrier;
    const unsigned antennas = d_stream->recording().info().antennas;
    sync::synchroniser synchroniser(carrier, d_trial.sync, antennas, known_signals(d_trial),
                                    d_first_slot);
    if (known)
        synchroniser.start_from(*known);
    ofdm_demodulator demodulator(carrier);
    resource_grid grid(carrier, antennas);
    gnb_receiver receiver(d_trial, antennas, d_first_slot);
    const auto used = symbols_in_use(d_trial);

    const gnb_receiver::listener report = [&](const occasion_result& result) {
        ++d_counts[static_cast<int>(result.status)];
        if (listeners.on_result)
            listeners.on_result(result);
    };
    for_each_slot(*d_stream, d_max_samples, synchroniser, [&](const sync::received_slot& slot) {
        d_has_locked = true;
        for (const auto& event : synchroniser.take_events())
            if (listeners.on_event)
                listeners.on_event(event);
        if (listeners.on_slot)
            listeners.on_slot(slot);
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            for (unsigned antenna = 0; used[symbol] && antenna < antennas; ++antenna)
                demodulator.demodulate_symbol(slot.antenna[antenna] + carrier.symbol_start(symbol),
                                              slot.number, symbol, grid.symbol(antenna, symbol),
                                              slot.timing);
        receiver.receive(grid.view(), extent_of(slot), report);
        return true;
    });
    for (const auto& event : synchroniser.take_events())
        if (listeners.on_event)
            listeners.on_event(event);
    d_unlisted_slots = receiver.unlisted_slots();
}

void recording_decoder::run(const listeners& listeners)
{
    // A file is searched for its lock first, so that the occasions before it are decoded too.
    std::optional<sync::lock> known;
    if (d_trial.sync.mode != sync::mode::aligned &&
        d_stream->recording().info().can_be_read_again) {
        known = find_first_lock();
        if (!known)
            return;
        reopen();
    }
    decode(listeners, known);
}

double recording_decoder::decoded_share() const
{
    const double judged =
        std::accumulate(d_counts.begin(), d_counts.end(), 0.0) - count(reception_status::lost);
    const double false_alarms = d_trial.false_alarm * judged;
    const double decoded = count(reception_status::ok);
    return decoded > false_alarms + 4 * std::sqrt(false_alarms) ? decoded / judged : 0;
}

/// A mirrored spectrum does not silence formats 0 and 1: their sequences resemble their images.
bool recording_decoder::decodes_better_with_i_and_q_swapped() const
{
    if (decoded_share() > 0.6 || !d_stream->recording().info().can_be_read_again)
        return false;
    iq::read_options swapped = d_options;
    swapped.swap_iq = !swapped.swap_iq;
    recording_decoder probe(d_trial, d_path, swapped, d_first_slot);
    probe.d_max_samples = probe_slots * d_trial.carrier.samples_per_slot();
    probe.run({});
    return probe.decoded_share() > 1.5 * decoded_share() + 0.05;
}

std::vector<std::string> recording_decoder::warnings() const
{
    const iq::reader& recording = d_stream->recording();
    std::vector<std::string> all = recording.warnings();
    if (d_unlisted_slots > 0)
        all.push_back(fmt::format(
            "{} slots lie in gaps of over {} slots; their occasions are lost, and not listed",
            d_unlisted_slots, gnb_receiver::max_listed_gap));
    if (decodes_better_with_i_and_q_swapped()) {
        all.push_back(fmt::format("{}: I and Q seem to be swapped; it decodes {} --swap-iq",
                                  recording.name(), d_options.swap_iq ? "without" : "with"));
        return all;
    }
    if (decoded_share() > 0)
        return all;

    const bool is_aligned = d_trial.sync.mode == sync::mode::aligned;
    all.push_back(recording.name() + (d_has_locked || is_aligned
                                          ? ": nothing decodes"
                                          : ": no lock, so nothing decodes"));
    std::vector<std::string> causes = recording.diagnose();
    if (causes.empty() && std::accumulate(d_counts.begin(), d_counts.end(), 0.0) == 0 && is_aligned)
        causes.emplace_back("it holds no whole occasion");
    if (causes.empty())
        causes.push_back(fmt::format("the samples look sound; check the sample rate, the trial's "
                                     "identities and center_frequency_hz{}",
                                     is_aligned ? ", and --first-slot, or try --sync blind" : ""));
    all.insert(all.end(), causes.begin(), causes.end());
    return all;
}

} // namespace gr::nru
