#pragma once

#include "carrier/ofdm.h"
#include "iq/carrier_stream.h"
#include "sync/synchroniser.h"
#include "trial/gnb_receiver.h"

#include <bitset>

namespace gr::nru {

/// The symbols in which some UE may send.
std::bitset<symbols_per_slot> symbols_in_use(const trial_config& trial);

/// A lock or its loss, for people.
std::string describe(const sync::event& event, const carrier& carrier);

std::string to_json(const sync::event& event);

/// The whole receiver on a recording, in constant memory.
class recording_decoder
{
public:
    /// Throws bad_input if the recording cannot be opened or cannot hold the carrier. The trial
    /// must outlive it.
    recording_decoder(const trial_config& trial,
                      std::string path,
                      iq::read_options options,
                      slot_index first_slot);

    struct listeners {
        /// Each slot as the synchroniser gives it, before its results.
        std::function<void(const sync::received_slot&)> on_slot;
        gnb_receiver::listener on_result;
        std::function<void(const sync::event&)> on_event;
    };

    void run(const listeners& listeners);

    const iq::carrier_stream& stream() const { return *d_stream; }

    /// Occasions by status, once run() has returned.
    std::uint64_t count(reception_status status) const
    {
        return d_counts[static_cast<int>(status)];
    }

    /// What was wrong with the recording and, if next to nothing decoded, what may be the cause.
    std::vector<std::string> warnings() const;

private:
    void reopen();
    std::optional<sync::lock> find_first_lock();
    void decode(const listeners& listeners, const std::optional<sync::lock>& known);
    slot_extent extent_of(const sync::received_slot& slot) const;
    /// Of the occasions that were not lost; zero if false alarms account for it.
    double decoded_share() const;
    bool decodes_better_with_i_and_q_swapped() const;

    const trial_config& d_trial;
    std::string d_path;
    iq::read_options d_options;
    slot_index d_first_slot;
    std::optional<iq::carrier_stream> d_stream;
    /// The most input that is read; a probe stops early.
    std::uint64_t d_max_samples = iq::max_sample_index;

    std::array<std::uint64_t, 4> d_counts{};
    slot_index d_unlisted_slots = 0;
    bool d_has_locked = false;
};

} // namespace gr::nru
