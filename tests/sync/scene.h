#pragma once

#include "channel/sample_channel.h"
#include "pucch/modulator.h"
#include "pucch/receiver.h"
#include "sync/beacon.h"
#include "sync/synchroniser.h"

#include <functional>
#include <map>

namespace gr::nru::sync {

pucch::config ue_from(const std::string& yaml,
                      const carrier& carrier,
                      unsigned bits,
                      periodicity occasions = {},
                      bool has_sr = false);

/// UEs, a channel, and a receiving radio with its own clock.
struct scene {
    nru::carrier carrier = make_carrier(30, 20);
    sync::config config{ mode::blind, {} };
    sync::uplink uplink;
    channel::config channel;
    double cfo_hz = 0;
    double clock_ppm = 0;
    /// Against the amplitude of one resource element.
    float dc = 0;
    /// The instant of the recording's first sample, in slots, and its length.
    double start = 0;
    double slots = 40;
    /// Whether listen-before-talk lets a slot's bursts go.
    std::function<bool(slot_index)> is_clear = [](slot_index) { return true; };
    std::uint64_t seed = 1;

    void add_ue(const std::string& yaml, unsigned bits, periodicity occasions = {}, bool sr = false)
    {
        uplink.pucch.push_back(ue_from(yaml, carrier, bits, occasions, sr));
    }

    pucch::uci message(unsigned ue, slot_index slot) const;
    bool sends(unsigned ue, slot_index slot) const;

    /// Hands over the recording piece by piece.
    void record(const std::function<void(const iq::chunk&)>& consume) const;

    /// The slot nearest to starting at an index of the recording, and how late the index is.
    std::pair<slot_index, double> locate(double index) const;
};

/// At 10 dB, with the largest offsets, and a start in the middle of a symbol.
scene harsh_scene(unsigned scs_khz = 30, unsigned bandwidth_mhz = 20);

/// A synchroniser, the demodulator and the PUCCH receiver, scored against a scene.
class scored_receiver
{
public:
    explicit scored_receiver(const scene& scene);

    void push(const iq::chunk& chunk);
    void finish();

    /// Of the occasions that were sent wholly within the recording, between two slots.
    unsigned sent(slot_index first = 0, slot_index end = ~slot_index{ 0 }) const;
    unsigned missed(slot_index first = 0, slot_index end = ~slot_index{ 0 }) const;

    synchroniser sync;
    std::vector<event> events;
    /// Without their samples.
    std::vector<received_slot> slots;
    /// The samples that had come in beyond the last slot's end when it left.
    std::int64_t last_latency = 0;

private:
    void drain();
    void decode(const received_slot& slot);
    unsigned count(slot_index first, slot_index end, bool only_missed) const;

    const scene& d_scene;
    ofdm_demodulator d_demodulator;
    resource_grid d_grid;
    pucch::receiver d_receiver;
    std::int64_t d_end = 0;
    /// By the transmitter's slot and the UE.
    std::map<std::pair<slot_index, unsigned>, bool> d_is_right;
};

/// Records the whole scene into a new receiver.
std::unique_ptr<scored_receiver> receive(const scene& scene);

} // namespace gr::nru::sync
