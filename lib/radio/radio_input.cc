#include <gnuradio/nru/radio.h>

#include "blocks/sample_clock.h"
#include "blocks/streams.h"
#include "radio/reports.h"
#include "radio/tuning.h"

#include <mutex>

namespace gr::nru {
namespace radio {
namespace {

/// A radio cannot wait, so this much is kept while a receiver acquires or a disk stalls.
constexpr double buffered_seconds = 0.04;

class input_block : public radio_input
{
public:
    input_block(const carrier& carrier,
                int antennas,
                std::uint64_t slots,
                slot_index first_slot,
                std::optional<double> start_time)
        : gr::block("nru_radio_input",
                    streams(antennas, sizeof(cfloat)),
                    streams(antennas, sizeof(cfloat))),
          d_carrier(carrier), d_first_slot(first_slot),
          d_end(slots == 0 || slots > max_slot ? iq::max_sample_index
                                               : slots * carrier.samples_per_slot()),
          d_clock(carrier.sample_rate(), start_time)
    {
        set_tag_propagation_policy(TPP_ONE_TO_ONE);
        for (int port = 0; port < antennas; ++port)
            set_min_output_buffer(port, std::lround(buffered_seconds * carrier.sample_rate()));
        message_port_register_out(d_faults_port);
    }

    std::string error() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_error;
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), d_next < d_end ? 1 : 0);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_next >= d_end)
            return WORK_DONE;
        const iq::chunk chunk = d_clock.next(
            *this, inputs, std::min(room, *std::min_element(available.begin(), available.end())));
        if (!is_tuned(chunk.count))
            return WORK_DONE;
        const std::size_t count = chunk.antenna[0] == nullptr ? chunk.count : follow(chunk);
        for (unsigned antenna = 0; antenna < outputs.size(); ++antenna)
            std::copy_n(static_cast<const cfloat*>(inputs[antenna]), count,
                        static_cast<cfloat*>(outputs[antenna]));
        d_clock.consume(*this, count);
        return count;
    }

private:
    /// Returns how much of the chunk lies in the run. After a gap across the run's end that is one
    /// sample, by which the receiver learns of the gap.
    std::size_t follow(const iq::chunk& chunk)
    {
        if (const iq::sample_index resumed = std::min(chunk.first, d_end); resumed > d_next)
            message_port_pub(
                d_faults_port,
                to_pdu(fault{ fault_kind::overflow, slot_of(d_next), slot_of(resumed - 1),
                              static_cast<std::int64_t>(resumed - d_next) }));
        d_next = std::min(chunk.end(), std::max(d_end, chunk.first + 1));
        return d_next - chunk.first;
    }

    bool is_tuned(std::size_t count)
    {
        get_tags_in_window(d_tags, 0, 0, count);
        try {
            for (const auto& tag : d_tags) {
                if (pmt::eq(tag.key, d_rate_key) && pmt::is_real(tag.value))
                    check_rate(d_carrier, pmt::to_double(tag.value));
                if (pmt::eq(tag.key, d_frequency_key) && pmt::is_real(tag.value))
                    check_frequency(d_carrier, pmt::to_double(tag.value));
            }
            return true;
        } catch (const bad_input& mismatch) {
            d_logger->error("{}", mismatch.what());
            const std::lock_guard lock(d_mutex);
            d_error = mismatch.what();
            return false;
        }
    }

    slot_index slot_of(iq::sample_index sample) const
    {
        return d_first_slot + sample / d_carrier.samples_per_slot();
    }

    const carrier d_carrier;
    const slot_index d_first_slot;
    const iq::sample_index d_end;
    const pmt::pmt_t d_rate_key = pmt::intern("rx_rate");
    const pmt::pmt_t d_frequency_key = pmt::intern("rx_freq");
    const pmt::pmt_t d_faults_port = pmt::intern("faults");
    sample_clock d_clock;
    iq::sample_index d_next = 0;
    std::vector<gr::tag_t> d_tags;
    mutable std::mutex d_mutex;
    std::string d_error;
};

} // namespace
} // namespace radio

radio_input::sptr radio_input::make(const trial& trial,
                                    unsigned antennas,
                                    std::uint64_t slots,
                                    std::uint64_t first_slot,
                                    std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<radio::input_block>(
        trial.config().carrier, checked_antennas(antennas), slots, first_slot, start_time);
}

} // namespace gr::nru
