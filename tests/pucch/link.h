#pragma once

#include "channel/grid_channel.h"
#include "common/channel_of.h"
#include "common/grid_noise.h"
#include "pucch/modulator.h"
#include "pucch/receiver.h"
#include "support/random.h"

namespace gr::nru::pucch {

/// UEs with random payloads, each through its own fading, into one receiver.
class test_link
{
public:
    static constexpr double false_alarm = 0.01;
    static constexpr float silent = 0;

    test_link(const carrier& carrier,
              const std::vector<config>& ues,
              const channel::config& channel)
        : amplitudes(ues.size(), 1), sent(ues.size()), results(ues.size()),
          grid(carrier, channel.antennas), d_ues(ues),
          d_noise(channel.snr_db ? from_db(-*channel.snr_db) : 0),
          d_receiver(carrier, ues, channel.antennas, false_alarm)
    {
        for (unsigned ue = 0; ue < ues.size(); ++ue) {
            d_modulators.emplace_back(carrier, ues[ue]);
            d_channels.emplace_back(carrier, channel, 1, ue);
            d_requests.push_back({ ue, ues[ue].min_bits, &results[ue] });
        }
    }

    void transmit(slot_index slot)
    {
        test::fill_with_noise(grid, d_ues[0].sets[0].resource.start_symbol, symbols_per_slot,
                              d_noise, 1, slot);
        for (unsigned ue = 0; ue < d_ues.size(); ++ue) {
            random_stream random(1, "test", ue, slot);
            sent[ue].bits.resize(d_ues[ue].min_bits);
            random.fill_bits(sent[ue].bits);
            sent[ue].sr = d_ues[ue].has_sr && random.chance(0.5);
            if (sent[ue].is_empty() || amplitudes[ue] == silent)
                continue;
            const auto& candidates = d_ues[ue].resource_for(sent[ue]).rb_sets;
            rb_set = candidates[random.below(candidates.size())];
            d_modulators[ue].modulate(slot, sent[ue], rb_set, d_burst);
            d_channels[ue].add(d_burst, amplitudes[ue], slot, grid);
        }
    }

    void receive(const resource_grid& received, slot_index slot)
    {
        d_receiver.receive(received.view(), slot, d_requests);
    }

    bool is_right(unsigned ue) const
    {
        if (amplitudes[ue] == silent || sent[ue].is_empty())
            return results[ue].status == reception_status::dtx;
        return results[ue].status == reception_status::ok && results[ue].message == sent[ue];
    }

    /// Runs further slots, and gives each UE's share of wrong results.
    std::vector<double> error_rates(unsigned slots)
    {
        std::vector<double> rates(d_ues.size());
        for (const slot_index end = d_next_slot + slots; d_next_slot < end; ++d_next_slot) {
            transmit(d_next_slot);
            receive(grid, d_next_slot);
            for (unsigned ue = 0; ue < rates.size(); ++ue)
                rates[ue] += is_right(ue) ? 0 : 1.0 / slots;
        }
        return rates;
    }

    std::vector<float> amplitudes;
    std::vector<uci> sent;
    unsigned rb_set = 0;
    std::vector<result> results;
    resource_grid grid;

private:
    std::vector<config> d_ues;
    float d_noise;
    std::vector<modulator> d_modulators;
    std::vector<channel::grid_channel> d_channels;
    receiver d_receiver;
    std::vector<receiver::request> d_requests;
    burst d_burst;
    slot_index d_next_slot = 0;
};

} // namespace gr::nru::pucch
