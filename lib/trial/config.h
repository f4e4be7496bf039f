#pragma once

#include "access/config.h"
#include "channel/config.h"
#include "harq/uplink_plan.h"
#include "interference/config.h"
#include "pucch/config.h"
#include "pusch/config.h"
#include "sync/config.h"
#include "sync/uplink.h"

namespace gr::nru {

/// A hundred years of slots.
constexpr std::int64_t max_slot = std::int64_t{ 1 } << 42;

enum class sr_mode { none, positive, negative, random };

struct uci_config {
    /// The size of a pseudo-random or fixed payload.
    unsigned bits = 0;
    std::optional<bit_vector> payload;
    std::optional<harq::link_config> harq;
    sr_mode sr = sr_mode::none;
    /// The share of occasions on which the UE stays silent, to measure false alarms.
    double dtx_probability = 0;
};

struct ue_config {
    unsigned rnti = 1;
    /// Of each resource element, relative to the one that the SNR refers to.
    float amplitude = 1;
    std::optional<pucch::config> pucch;
    /// The set among pucch->sets that the key `pucch` describes.
    unsigned main_set = 0;
    std::optional<pusch::config> pusch;
    uci_config uci;
    /// Where the UE's feedback can go.
    harq::uplink_plan plan;

    const pucch::resource& main_resource() const { return pucch->sets[main_set].resource; }
};

/// A validated trial.
struct trial_config {
    std::uint64_t seed = 1;
    /// How long `nru run` lasts.
    slot_index slots = 1000;
    nru::carrier carrier;
    std::vector<ue_config> ues;
    channel::config channel;
    /// Whether the trial says how the fading moves, or leaves that to the command.
    bool fading_is_given = false;
    interference::config interference;
    /// The gNB's noise per 20 MHz, against which interferers are set.
    double noise_dbm = -90;
    access::config lbt;
    sync::config sync;
    double false_alarm = 0.008;
    double gain_db = 0;
    /// Whether schedulers react to what the receiver decodes. Unset leaves it to the command:
    /// simulations close the loop, and all else leaves it open.
    std::optional<bool> closed_loop;

    /// What relative paths start from.
    std::string folder;
    /// The trial with its defaults, as JSON.
    std::string resolved;

    /// Throws bad_input if there is none.
    const ue_config& ue(unsigned rnti) const;

    bool is_closed_loop() const { return closed_loop.value_or(false); }

    /// The first UE's radio sends the beacon.
    bool sends_beacon(const ue_config& ue) const
    {
        return sync.mode == sync::mode::beacon && ue.rnti == ues.front().rnti;
    }
};

/// Reads and validates a whole trial. Throws bad_input.
trial_config read_trial(const document& text);

/// Applies the overrides, each KEY=VALUE, first.
trial_config read_trial(document text, const std::vector<std::string>& overrides);

/// What a synchroniser may know of the UEs.
sync::uplink known_signals(const trial_config& trial);

} // namespace gr::nru
