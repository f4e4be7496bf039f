#pragma once

#include "channel/grid_channel.h"
#include "common/channel_of.h"
#include "common/grid_noise.h"
#include "pusch/modulator.h"
#include "pusch/receiver.h"
#include "support/random.h"

#include <functional>

namespace gr::nru::pusch::test {

constexpr unsigned rnti = 4660;

/// `keys` are those of a `pusch` section, without its braces.
inline config parse(const carrier& carrier, const std::string& keys)
{
    const document text = document::parse("{" + keys + "}", "t.yaml");
    return read_config(field(text), carrier);
}

/// A UE, a channel on the grid and a gNB, with a closed HARQ loop. Every slot holds an occasion.
struct link {
    link(const nru::carrier& carrier, const std::string& keys, const channel::config& conditions)
        : config(parse(carrier, keys)), noise(conditions.snr_db ? from_db(-*conditions.snr_db) : 0),
          scheduler(carrier, config, harq_loop::closed), ue(carrier, config, rnti),
          air(carrier, conditions, 1, 0), grid(carrier, conditions.antennas),
          gnb(carrier, config, rnti, conditions.antennas), start_symbol(config.start_symbol)
    {
        sent.transport_block.resize(geometry(carrier, config).format.tbs);
    }

    /// Runs the next slot. Throws if a transport block passes with the wrong bits.
    const reception& step()
    {
        granted = scheduler.grant_for(slot).value();
        fill_transport_block(1, rnti, granted.first_slot, sent.transport_block);
        random_stream(1, "ack", slot).fill_bits(sent.harq_ack);
        sent.cg_uci = cg_uci_of(config, granted);
        ue.modulate(slot, granted, sent, start_symbol, on_air);
        nru::test::fill_with_noise(grid, 0, symbols_per_slot, noise, 1, slot);
        air.add(on_air, amplitude, slot, grid);
        if (disturb)
            disturb();
        const reception& result = gnb.receive(slot, grid.view(), granted,
                                              expected_harq_ack.value_or(sent.harq_ack.size()));
        if (result.status == reception_status::ok && result.transport_block != sent.transport_block)
            throw std::logic_error("a wrong transport block passed");
        scheduler.report(slot++, result.harq);
        return result;
    }

    /// How many of the next slots give a result that passes the test.
    unsigned count(unsigned slots, const std::function<bool(const reception&)>& passes)
    {
        unsigned sum = 0;
        while (slots-- > 0)
            sum += passes(step());
        return sum;
    }

    unsigned count(unsigned slots, reception_status status = reception_status::ok)
    {
        return count(slots, [&](const reception& result) { return result.status == status; });
    }

    /// Adds noise to some symbols, by default across the whole carrier.
    void jam(unsigned first_symbol, unsigned end_symbol, double power_db, unsigned first_prb = 0)
    {
        random_stream random(1, "burst", slot);
        const float rms = std::sqrt(from_db(power_db));
        for (unsigned antenna = 0; antenna < grid.antennas(); ++antenna)
            for (unsigned symbol = first_symbol; symbol < end_symbol; ++symbol)
                for (unsigned k = first_prb * subcarriers_per_prb; k < grid.subcarriers(); ++k)
                    grid.symbol(antenna, symbol)[k] += rms * random.gaussian();
    }

    pusch::config config;
    float noise;
    harq_entity scheduler;
    modulator ue;
    channel::grid_channel air;
    resource_grid grid;
    receiver gnb;

    unsigned start_symbol;
    float amplitude = 1;
    std::optional<unsigned> expected_harq_ack;
    std::function<void()> disturb;

    slot_index slot = 0;
    grant granted;
    payload sent;
    burst on_air;
};

} // namespace gr::nru::pusch::test
