#include <gnuradio/nru/transmit.h>

#include "api/burst_item.h"
#include "blocks/streams.h"
#include "trial/traffic.h"
#include "trial/ue_modulator.h"

#include <cstring>

namespace gr::nru {
namespace {

template <typename Interface>
class modulator_impl : public Interface
{
public:
    modulator_impl(const trial& trial, unsigned rnti, channel_kind channel)
        : gr::block(fmt::format("nru_{}_modulator", to_string(channel)),
                    streams(1, trial::uplink_size),
                    streams(1, trial.burst_size())),
          d_trial(trial), d_ue(d_trial.config().ue(rnti)), d_channel(channel),
          d_item_size(trial.burst_size()), d_modulator(d_trial.config(), d_ue)
    {
        if (allocations_of(d_trial.config(), d_ue, channel).empty())
            throw channel == channel_kind::beacon
                ? bad_key("sync.mode", "the trial has no beacon; expected beacon")
                : bad_key("rnti",
                          fmt::format("UE {} has no {} in the trial", rnti, to_string(channel)));
        buffer_slots(*this, 4);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int slots = std::min(room, available[0]);
        for (int i = 0; i < slots; ++i) {
            uplink wanted;
            std::memcpy(&wanted, static_cast<const char*>(inputs[0]) + i * trial::uplink_size,
                        sizeof wanted);
            const bool is_ours = is_from(d_trial.config(), d_ue.rnti, wanted);
            d_foreign_items += !is_ours;
            write_burst_item(
                { wanted.slot, d_ue.amplitude, wanted.on(d_channel).extension_samples },
                is_ours ? d_modulator.modulate(wanted, d_channel) : nullptr,
                static_cast<char*>(outputs[0]) + i * d_item_size);
        }
        this->consume_each(slots);
        return slots;
    }

    void forecast(int, gr_vector_int& required) override { required[0] = 1; }

    bool stop() override
    {
        if (d_foreign_items > 0)
            this->d_logger->error(
                "{} items were not from UE {} of this trial; nothing was sent for them",
                d_foreign_items, d_ue.rnti);
        if (d_modulator.dropped_codebooks() > 0)
            this->d_logger->warn("{} HARQ-ACK codebooks had no room on a PUSCH that started late",
                                 d_modulator.dropped_codebooks());
        return true;
    }

private:
    const trial d_trial;
    const ue_config& d_ue;
    const channel_kind d_channel;
    const std::size_t d_item_size;
    ue_modulator d_modulator;
    std::uint64_t d_foreign_items = 0;
};

} // namespace

pucch_modulator::sptr pucch_modulator::make(const trial& trial, unsigned rnti)
{
    return gnuradio::make_block_sptr<modulator_impl<pucch_modulator>>(trial, rnti,
                                                                      channel_kind::pucch);
}

pusch_modulator::sptr pusch_modulator::make(const trial& trial, unsigned rnti)
{
    return gnuradio::make_block_sptr<modulator_impl<pusch_modulator>>(trial, rnti,
                                                                      channel_kind::pusch);
}

beacon_modulator::sptr beacon_modulator::make(const trial& trial)
{
    return gnuradio::make_block_sptr<modulator_impl<beacon_modulator>>(trial, trial.rntis().front(),
                                                                       channel_kind::beacon);
}

} // namespace gr::nru
