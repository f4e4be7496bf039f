#include <gnuradio/nru/receive.h>

#include "blocks/messages.h"
#include "blocks/streams.h"

namespace gr::nru {
namespace {

class uplink_receiver_impl : public uplink_receiver
{
public:
    uplink_receiver_impl(const trial& trial, int antennas, slot_index first_slot)
        : gr::block("nru_uplink_receiver", streams(antennas, symbol_size(trial)), no_streams()),
          d_trial(trial), d_receiver(d_trial.config(), antennas, first_slot), d_reader(first_slot)
    {
        set_output_multiple(symbols_per_slot);
        message_port_register_out(d_results_port);
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), symbols_per_slot);
    }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star&) override
    {
        const unsigned slots =
            *std::min_element(available.begin(), available.end()) / symbols_per_slot;
        grid_view grid{ {}, static_cast<unsigned>(inputs.size()), d_trial.subcarriers() };
        for (unsigned symbol = 0; symbol < slots * symbols_per_slot; symbol += symbols_per_slot) {
            for (unsigned antenna = 0; antenna < grid.antennas; ++antenna)
                grid.origin[antenna] =
                    static_cast<const cfloat*>(inputs[antenna]) + symbol * grid.stride;
            d_receiver.receive(grid, d_reader.read(*this, nitems_read(0) + symbol).extent,
                               [this](const occasion_result& result) {
                                   message_port_pub(d_results_port, to_pdu(result));
                               });
        }
        consume_each(slots * symbols_per_slot);
        return 0;
    }

    bool stop() override
    {
        if (d_receiver.unlisted_slots() > 0)
            d_logger->warn("{} slots lay in gaps too long to list; their occasions are lost",
                           d_receiver.unlisted_slots());
        return true;
    }

private:
    const trial d_trial;
    const pmt::pmt_t d_results_port = pmt::intern("results");
    gnb_receiver d_receiver;
    slot_reader d_reader;
};

} // namespace

uplink_receiver::sptr
uplink_receiver::make(const trial& trial, unsigned antennas, std::uint64_t first_slot)
{
    return gnuradio::make_block_sptr<uplink_receiver_impl>(trial, checked_antennas(antennas),
                                                           first_slot);
}

} // namespace gr::nru
