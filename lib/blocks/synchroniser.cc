#include <gnuradio/nru/receive.h>

#include "blocks/messages.h"
#include "blocks/sample_clock.h"
#include "blocks/streams.h"
#include "sync/synchroniser.h"
#include "trial/recording_decoder.h"

namespace gr::nru {
namespace {

class synchroniser_impl : public synchroniser
{
public:
    synchroniser_impl(const trial_config& trial,
                      int antennas,
                      slot_index first_slot,
                      std::optional<double> start_time)
        : gr::block("nru_synchroniser",
                    streams(antennas, sizeof(cfloat)),
                    streams(antennas, sizeof(cfloat))),
          d_carrier(trial.carrier), d_clock(trial.carrier.sample_rate(), start_time),
          d_sync(trial.carrier, trial.sync, antennas, known_signals(trial), first_slot)
    {
        set_output_multiple(d_carrier.samples_per_slot());
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, d_carrier.samples_per_slot());
        message_port_register_out(d_events_port);
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(),
                  d_is_pulling || (!d_is_finished && has_ended(*this)) ? 0 : 1);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (!d_is_pulling)
            push(inputs, *std::min_element(available.begin(), available.end()));
        const int length = d_carrier.samples_per_slot();
        int produced = 0;
        while (d_is_pulling && produced + length <= room) {
            if (const sync::received_slot* slot = d_sync.pull()) {
                for (unsigned antenna = 0; antenna < outputs.size(); ++antenna)
                    std::copy_n(slot->antenna[antenna], length,
                                static_cast<cfloat*>(outputs[antenna]) + produced);
                d_tagger.write(
                    *this, nitems_written(0) + produced,
                    { { slot->number, slot->first_symbol, slot->end_symbol, slot->cfo_hz },
                      slot->timing });
                produced += length;
            } else {
                // Only now has the synchroniser let go of the input.
                d_clock.consume(*this, std::exchange(d_borrowed, 0));
                d_is_pulling = false;
            }
        }
        for (const auto& event : d_sync.take_events()) {
            d_logger->info("{}", describe(event, d_carrier));
            message_port_pub(d_events_port, to_pdu(event));
        }
        return produced;
    }

private:
    void push(const gr_vector_const_void_star& inputs, int available)
    {
        if (available == 0) {
            d_is_pulling = d_is_finished = is_exhausted(*this, 0);
            if (d_is_finished)
                d_sync.finish();
            return;
        }
        const iq::chunk chunk = d_clock.next(*this, inputs, available);
        if (chunk.antenna[0] != nullptr)
            d_sync.push(chunk);
        d_borrowed = chunk.count;
        d_is_pulling = true;
    }

    const carrier d_carrier;
    const pmt::pmt_t d_events_port = pmt::intern("events");
    sample_clock d_clock;
    sync::synchroniser d_sync;
    slot_tagger d_tagger;
    std::size_t d_borrowed = 0;
    bool d_is_pulling = false;
    bool d_is_finished = false;
};

} // namespace

synchroniser::sptr synchroniser::make(const trial& trial,
                                      unsigned antennas,
                                      std::uint64_t first_slot,
                                      std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<synchroniser_impl>(trial.config(), checked_antennas(antennas),
                                                        first_slot, start_time);
}

} // namespace gr::nru
