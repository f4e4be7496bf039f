#include <gnuradio/nru/air.h>

#include "access/energy_detector.h"
#include "access/timing.h"
#include "blocks/messages.h"
#include "blocks/sample_clock.h"
#include "blocks/streams.h"

#include <atomic>

namespace gr::nru {
namespace {

/// Bounds the ticks that wait for room in the output.
constexpr int max_samples_at_once = 1 << 16;

class lbt_detector_impl : public lbt_detector
{
public:
    lbt_detector_impl(const trial& trial,
                      double rate,
                      slot_index first_slot,
                      std::optional<double> start_time)
        : gr::block("nru_lbt_detector",
                    streams(1, sizeof(cfloat)),
                    gr::io_signature::make2(
                        1, 2, sizeof(access::tick_state), trial.rb_sets() * sizeof(float))),
          d_rb_sets(trial.rb_sets()),
          d_first_tick(access::tick_at(access::time_of(trial.config().carrier, first_slot, 0))),
          d_clock(rate, start_time), d_detector(trial.config().carrier, rate, trial.config().lbt)
    {
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(d_busy_port);
    }

    void set_threshold_dbm(double threshold_dbm) override
    {
        d_new_threshold_dbm = checked_db("threshold_dbm", threshold_dbm);
    }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_given < d_ticks.size() || (!d_is_flushed && has_ended(*this)) ? 0 : 1;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (d_given == d_ticks.size())
            detect(inputs, available[0]);
        const int count = std::min<std::size_t>(room, d_ticks.size() - d_given);
        for (int i = 0; i < count; ++i) {
            const access::sensed_tick& tick = d_ticks[d_given++];
            if (std::exchange(d_next_tick, tick.index + 1) != tick.index)
                add_item_tag(0, nitems_written(0) + i, tag_keys::tick(),
                             pmt::from_long(tick.index));
            static_cast<access::tick_state*>(outputs[0])[i] = tick.state;
            for (unsigned set = 0; outputs.size() > 1 && set < d_rb_sets; ++set)
                static_cast<float*>(outputs[1])[i * d_rb_sets + set] = tick.power_dbm(set);
        }
        return count;
    }

    bool stop() override
    {
        d_merger.flush(d_intervals);
        publish_intervals();
        return true;
    }

private:
    void detect(const gr_vector_const_void_star& inputs, int available)
    {
        if (const double threshold_dbm = d_new_threshold_dbm.exchange(NAN);
            !std::isnan(threshold_dbm))
            d_detector.set_threshold_dbm(threshold_dbm);
        d_ticks.clear();
        d_given = 0;
        if (available > 0) {
            const iq::chunk chunk =
                d_clock.next(*this, inputs, std::min(available, max_samples_at_once));
            if (chunk.antenna[0] != nullptr) {
                if (chunk.first > d_next_sample)
                    d_detector.skip(chunk.first - d_next_sample, d_ticks);
                d_detector.process(chunk.antenna[0], chunk.count, d_ticks);
                d_next_sample = chunk.end();
            }
            d_clock.consume(*this, chunk.count);
        } else if (is_exhausted(*this, 0) && !std::exchange(d_is_flushed, true)) {
            d_detector.flush(d_ticks);
        }
        for (auto& tick : d_ticks)
            tick.index += d_first_tick;
        if (pmt::is_pair(message_subscribers(d_busy_port))) {
            d_merger.add(d_ticks, d_intervals);
            publish_intervals();
        }
    }

    void publish_intervals()
    {
        for (const auto& interval : d_intervals)
            message_port_pub(d_busy_port, to_pdu(interval));
        d_intervals.clear();
    }

    const unsigned d_rb_sets;
    const access::tick_index d_first_tick;
    const pmt::pmt_t d_busy_port = pmt::intern("busy");
    sample_clock d_clock;
    access::energy_detector d_detector;
    access::busy_interval_merger d_merger;
    std::atomic<double> d_new_threshold_dbm{ NAN };

    iq::sample_index d_next_sample = 0;
    access::tick_index d_next_tick = 0;
    std::vector<access::sensed_tick> d_ticks;
    std::size_t d_given = 0;
    std::vector<access::busy_interval> d_intervals;
    bool d_is_flushed = false;
};

} // namespace

lbt_detector::sptr lbt_detector::make(const trial& trial,
                                      double sample_rate,
                                      std::uint64_t first_slot,
                                      std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<lbt_detector_impl>(
        trial, sample_rate == 0 ? trial.sample_rate() : sample_rate, first_slot, start_time);
}

} // namespace gr::nru
