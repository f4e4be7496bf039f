#include <gnuradio/nru/radio.h>

#include "blocks/message_block.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "radio/burst_ledger.h"
#include "radio/reports.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <thread>

namespace gr::nru {
namespace radio {
namespace {

using namespace std::chrono_literals;

constexpr double ack_tolerance_seconds = 10e-6;
/// For a radio that has gone silent; nothing else waits on the wall clock.
constexpr auto report_patience = 20s;

/// A burst is held until its length is known, which with live LBT uses up lead time.
unsigned max_burst_slots(const trial_config& trial)
{
    std::chrono::duration<double> longest = 4ms;
    if (trial.lbt.type != access::access_type::none)
        longest = std::min<decltype(longest)>(longest, trial.lbt.lead / 3);
    return std::max(1.0, longest.count() / trial.carrier.slot_seconds());
}

radio_time checked_start(double seconds)
{
    if (!(seconds >= 0 && seconds < 1e10))
        throw bad_key("start_time",
                      fmt::format("{} is not allowed; expected seconds from 0 to 1e10", seconds));
    return { static_cast<std::int64_t>(seconds), seconds - std::floor(seconds) };
}

occasion_result as_lost(occasion_result result)
{
    result.status = reception_status::lost;
    result.message = {};
    result.rb_set.reset();
    result.measured.reset();
    if (auto& pusch = result.pusch) {
        pusch->outcome = {};
        pusch->transport_block.clear();
        for (auto* uci : { &pusch->harq_ack, &pusch->cg_uci })
            if (*uci)
                *uci = pusch::uci_reception{ reception_status::lost, {} };
    }
    return result;
}

class output_block : public radio_output, public message_block
{
public:
    output_block(const trial_config& trial, double start_time, slot_index first_slot)
        : gr::block("nru_radio_output", streams(1, sizeof(cfloat)), streams(1, sizeof(cfloat))),
          d_carrier(trial.carrier), d_start(checked_start(start_time)), d_first_slot(first_slot),
          d_cutter(d_carrier, max_burst_slots(trial)),
          d_ledger(ack_tolerance_seconds * d_carrier.sample_rate(),
                   [this](fault_kind kind, sample_span burst) { note_fault(kind, burst); })
    {
        set_tag_propagation_policy(TPP_DONT);
        buffer_slots(*this, max_burst_slots(trial) * d_carrier.samples_per_slot());
        message_port_register_out(d_faults_port);
        message_port_register_out(d_results_port);
        listen("async_msgs", [this](const pmt::pmt_t& message) { return take_report(message); });
        listen("results", [this](const pmt::pmt_t& message) {
            const auto result = read_result(message);
            if (result)
                d_held.emplace_back(result->slot, message);
            release_results();
            return result.has_value();
        });
    }

    std::uint64_t bursts() const override { return d_bursts; }

    void forecast(int, gr_vector_int& required) override
    {
        required[0] = d_cutter.is_complete() || has_ended(*this) ? 0 : 1;
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        consume_each(cut(static_cast<const cfloat*>(inputs[0]), available[0]));
        if (!d_cutter.is_complete() && is_exhausted(*this, 0)) {
            d_cutter.close();
            d_has_sent_all = !d_cutter.is_complete();
        }
        const int produced =
            d_cutter.is_complete() ? emit(static_cast<cfloat*>(outputs[0]), room) : 0;
        release_results();
        return d_has_sent_all ? linger() : produced;
    }

    bool start() override
    {
        d_is_stopped = false;
        return true;
    }

    bool stop() override
    {
        leave_sink();
        drain("async_msgs");
        d_is_stopped = true;
        drain("results");
        release_results();
        return true;
    }

private:
    /// A sink reports for as long as it exists, and aborts the program if a subscriber is gone.
    void leave_sink()
    {
        const pmt::pmt_t port = pmt::intern("async_msgs");
        const gr::buffer_sptr output = detail()->output(0);
        for (std::size_t i = 0; i < output->nreaders(); ++i)
            if (const gr::block_sptr sink = output->reader(i)->link(); sink->has_msg_port(port))
                sink->message_port_unsub(port, pmt::cons(alias_pmt(), port));
    }

    /// Returns how many samples it took: none beyond the next slot tag.
    std::size_t cut(const cfloat* samples, std::size_t count)
    {
        if (d_cutter.is_complete())
            return 0;
        const std::uint64_t first = nitems_read(0);
        get_tags_in_range(d_tags, 0, first, first + count, tag_keys::slot());
        for (const auto& tag : d_tags) {
            if (tag.offset != first)
                count = std::min(count, tag.offset - first);
            else if (pmt::is_uint64(tag.value) && pmt::to_uint64(tag.value) <= max_slot)
                d_cutter.move_to(start_of(pmt::to_uint64(tag.value)));
        }
        return d_cutter.feed(samples, count);
    }

    int emit(cfloat* out, std::size_t room)
    {
        const auto& samples = d_cutter.samples();
        if (d_emitted == 0) {
            add_item_tag(0, nitems_written(0), d_time_key, time_of(d_cutter.span().first));
            add_item_tag(0, nitems_written(0), d_length_key, pmt::from_long(samples.size()));
            d_ledger.add(d_cutter.span());
            d_last_news = std::chrono::steady_clock::now();
            ++d_bursts;
        }
        const std::size_t count = std::min(room, samples.size() - d_emitted);
        std::copy_n(&samples[d_emitted], count, out);
        d_emitted += count;
        if (d_emitted == samples.size()) {
            d_cutter.release();
            d_emitted = 0;
        }
        return count;
    }

    /// A sink whose input has ended reports no more, so the output stays open while reports are
    /// due.
    int linger()
    {
        if (d_ledger.oldest() && std::chrono::steady_clock::now() > d_last_news + report_patience) {
            d_logger->warn(
                "the radio has not reported on its last bursts; is `async_msgs` connected?");
            d_ledger.give_up();
        }
        if (!d_ledger.oldest() && (!passes_results() || input_has_ended())) {
            drain("results");
            release_results();
            return WORK_DONE;
        }
        std::this_thread::sleep_for(2ms);
        return 0;
    }

    bool take_report(const pmt::pmt_t& message)
    {
        const auto report = read_sink_report(message);
        if (!report)
            return false;
        const auto time = report->time ? std::optional(sample_at(*report->time)) : std::nullopt;
        if (report->is_late)
            d_ledger.note_late(time);
        if (report->broke_off)
            d_ledger.note_underflow(time);
        if (report->is_ack)
            d_ledger.note_ack(time);
        d_last_news = std::chrono::steady_clock::now();
        release_results();
        return true;
    }

    void note_fault(fault_kind kind, sample_span burst)
    {
        const slot_index last = d_first_slot + (burst.end - 1) / d_carrier.samples_per_slot();
        const fault found{
            kind, std::min<slot_index>(d_first_slot + opening_slot(d_carrier, burst.first), last),
            last, burst.end - burst.first
        };
        if (kind != fault_kind::unconfirmed && passes_results())
            d_spoilt.push_back(found);
        message_port_pub(d_faults_port, to_pdu(found));
    }

    /// Whether the fate of every burst in the slot is known.
    bool is_settled(slot_index slot) const
    {
        if (d_is_stopped)
            return true;
        if (const auto open = d_ledger.oldest())
            return start_of(slot + 1) <= *open;
        return d_has_sent_all || start_of(slot + 1) <= d_cutter.frontier();
    }

    void release_results()
    {
        for (; !d_held.empty() && is_settled(d_held.front().first); d_held.pop_front()) {
            const auto& [slot, message] = d_held.front();
            while (!d_spoilt.empty() && d_spoilt.front().last_slot < slot)
                d_spoilt.pop_front();
            const bool is_spoilt = !d_spoilt.empty() && d_spoilt.front().first_slot <= slot;
            message_port_pub(d_results_port,
                             is_spoilt ? nru::to_pdu(as_lost(read_result(message).value()))
                                       : message);
        }
    }

    bool passes_results() { return pmt::is_pair(message_subscribers(d_results_port)); }

    std::int64_t start_of(slot_index slot) const
    {
        return static_cast<std::int64_t>(slot - d_first_slot) * d_carrier.samples_per_slot();
    }

    pmt::pmt_t time_of(std::int64_t sample) const
    {
        const long double elapsed =
            d_start.fraction + sample / static_cast<long double>(d_carrier.sample_rate());
        const auto whole = static_cast<std::int64_t>(elapsed);
        return pmt::make_tuple(pmt::from_uint64(d_start.seconds + whole),
                               pmt::from_double(elapsed - whole));
    }

    std::int64_t sample_at(const radio_time& time) const
    {
        const long double elapsed = static_cast<long double>(time.seconds - d_start.seconds) +
                                    (time.fraction - d_start.fraction);
        return std::llround(elapsed * d_carrier.sample_rate());
    }

    const carrier d_carrier;
    const radio_time d_start;
    const slot_index d_first_slot;
    const pmt::pmt_t d_time_key = pmt::intern("tx_time");
    const pmt::pmt_t d_length_key = pmt::intern("packet_len");
    const pmt::pmt_t d_faults_port = pmt::intern("faults");
    const pmt::pmt_t d_results_port = pmt::intern("results");

    burst_cutter d_cutter;
    std::size_t d_emitted = 0;
    std::vector<gr::tag_t> d_tags;
    std::atomic<std::uint64_t> d_bursts{ 0 };
    bool d_has_sent_all = false;
    bool d_is_stopped = false;

    burst_ledger d_ledger;
    std::chrono::steady_clock::time_point d_last_news;
    std::deque<fault> d_spoilt;
    std::deque<std::pair<slot_index, pmt::pmt_t>> d_held;
};

} // namespace
} // namespace radio

radio_output::sptr
radio_output::make(const trial& trial, double start_time, std::uint64_t first_slot)
{
    return gnuradio::make_block_sptr<radio::output_block>(trial.config(), start_time, first_slot);
}

} // namespace gr::nru
