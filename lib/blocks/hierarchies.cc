#include <gnuradio/nru/receive.h>
#include <gnuradio/nru/transmit.h>

#include "blocks/streams.h"

namespace gr::nru {
namespace {

bool senses(const trial& trial) { return trial.config().lbt.type != access::access_type::none; }

class transmitter_impl : public transmitter
{
public:
    transmitter_impl(const trial& trial,
                     const std::vector<unsigned>& rntis,
                     uci_source::sptr source,
                     bool output_per_ue,
                     bool hears_itself)
        : gr::hier_block2("nru_transmitter",
                          streams(senses(trial), sizeof(char)),
                          streams(output_per_ue ? rntis.size() : 1, sizeof(cfloat))),
          d_source(std::move(source))
    {
        for (const char* port : { "pdus", "results" }) {
            message_port_register_hier_in(pmt::intern(port));
            msg_connect(self(), port, d_source, port);
        }
        for (const char* port : { "sent", "decisions", "audits" })
            message_port_register_hier_out(pmt::intern(port));
        msg_connect(d_source, "sent", self(), "sent");

        const gr::block_sptr uplinks =
            senses(trial) ? add_gate(trial, rntis, hears_itself) : gr::block_sptr(d_source);
        for (unsigned i = 0; i < rntis.size(); ++i) {
            if (i == 0 || output_per_ue)
                add_output(trial);
            const ue_config& ue = trial.config().ue(rntis[i]);
            if (ue.pucch)
                add_modulator(uplinks, i, pucch_modulator::make(trial, ue.rnti));
            if (ue.pusch)
                add_modulator(uplinks, i, pusch_modulator::make(trial, ue.rnti));
            if (trial.config().sends_beacon(ue))
                add_modulator(uplinks, i, beacon_modulator::make(trial));
        }
    }

    void set_gain_db(double gain_db) override
    {
        for (const auto& output : d_outputs)
            output->set_gain_db(gain_db);
    }

    uci_source::sptr source() const override { return d_source; }

private:
    gr::block_sptr
    add_gate(const trial& trial, const std::vector<unsigned>& rntis, bool hears_itself)
    {
        auto gate = lbt_gate::make(trial, rntis, hears_itself);
        for (unsigned i = 0; i < rntis.size(); ++i)
            connect(d_source, i, gate, i);
        connect(self(), 0, gate, rntis.size());
        msg_connect(gate, "decisions", d_source, "decisions");
        msg_connect(gate, "decisions", self(), "decisions");
        msg_connect(gate, "audits", self(), "audits");
        return gate;
    }

    void add_output(const trial& trial)
    {
        d_mapper = interlace_mapper::make(trial);
        d_mapper_inputs = 0;
        d_outputs.push_back(ofdm_mod::make(trial));
        connect(d_mapper, 0, d_outputs.back(), 0);
        connect(d_outputs.back(), 0, self(), d_outputs.size() - 1);
    }

    void
    add_modulator(const gr::block_sptr& uplinks, unsigned port, const gr::block_sptr& modulator)
    {
        connect(uplinks, port, modulator, 0);
        connect(modulator, 0, d_mapper, d_mapper_inputs++);
    }

    const uci_source::sptr d_source;
    std::vector<ofdm_mod::sptr> d_outputs;
    /// Of the output that is being wired.
    interlace_mapper::sptr d_mapper;
    unsigned d_mapper_inputs = 0;
};

class receiver_impl : public receiver
{
public:
    receiver_impl(const trial& trial,
                  int antennas,
                  slot_index first_slot,
                  std::optional<double> start_time)
        : gr::hier_block2("nru_receiver", streams(antennas, sizeof(cfloat)), no_streams())
    {
        const auto slots = synchroniser::make(trial, antennas, first_slot, start_time);
        const auto grid = ofdm_demod::make(trial, antennas, first_slot);
        const auto decoder = uplink_receiver::make(trial, antennas, first_slot);
        for (int antenna = 0; antenna < antennas; ++antenna) {
            connect(self(), antenna, slots, antenna);
            connect(slots, antenna, grid, antenna);
            connect(grid, antenna, decoder, antenna);
        }
        message_port_register_hier_out(pmt::intern("results"));
        message_port_register_hier_out(pmt::intern("events"));
        msg_connect(decoder, "results", self(), "results");
        msg_connect(slots, "events", self(), "events");
    }
};

} // namespace

transmitter::sptr transmitter::make(const trial& trial,
                                    const std::vector<unsigned>& rntis,
                                    std::uint64_t slots,
                                    std::uint64_t first_slot,
                                    payload_source payloads,
                                    bool output_per_ue,
                                    bool hears_itself)
{
    auto source = uci_source::make(trial, rntis, slots, first_slot, payloads);
    return gnuradio::make_block_sptr<transmitter_impl>(
        trial, chosen_rntis(trial, rntis), std::move(source), output_per_ue, hears_itself);
}

receiver::sptr receiver::make(const trial& trial,
                              unsigned antennas,
                              std::uint64_t first_slot,
                              std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<receiver_impl>(trial, checked_antennas(antennas), first_slot,
                                                    start_time);
}

} // namespace gr::nru
