// A long run of the receiving blocks behind a radio that overflows and whose clock drifts.
// Usage: soak SECONDS_OF_SIGNAL
#include "blocks/loopback.h"
#include "blocks/messages.h"
#include "blocks/sample_clock.h"
#include "blocks/streams.h"
#include "channel/sample_channel.h"
#include "support/random.h"
#include "trial/scorer.h"
#include "trial/synthesiser.h"

#include <gnuradio/sync_block.h>

#include <fstream>
#include <unistd.h>

namespace gr::nru::test {
namespace {

// The payload depends on the slot's number, so only a right count decodes to the right bits. The
// period does not divide a frame.
constexpr unsigned period_slots = 3;
constexpr const char* trial_text = R"(
carrier: {scs_khz: 15, n_prb: 4, cell_id: 1}
ues:
  - rnti: 4660
    pucch: {format: 2, symbols: 2, starting_prb: 0, prbs: 4, period_slots: 3}
    uci: {bits: 22}
sync: {mode: beacon}
channel: {snr_db: 15, cfo_hz: 700}
)";

/// A receiver's clock that is 2 to 8 ppm slow, and wanders once in ten minutes. It interpolates
/// linearly, which is enough for a carrier that fills a third of the band.
class drifting_clock
{
public:
    explicit drifting_clock(double rate) : d_rate(rate) {}

    /// Appends to `out`. The delay is held for the call, so `count` must be short.
    void resample(const cfloat* in, std::size_t count, std::vector<cfloat>& out)
    {
        const double ppm = 5 + 3 * phasor(d_taken / d_rate / 600).imag();
        d_taken += count;
        d_fraction += 1e-6 * ppm * count;
        if (d_fraction >= 1 && count > 1) {
            d_fraction -= 1;
            d_last = *in++;
            --count;
        }
        const auto weight = static_cast<float>(d_fraction);
        out.resize(out.size() + count);
        cfloat* made = &out[out.size() - count];
        made[0] = d_last + weight * (in[0] - d_last);
        for (std::size_t i = 1; i < count; ++i)
            made[i] = in[i - 1] + weight * (in[i] - in[i - 1]);
        d_last = in[count - 1];
    }

private:
    double d_rate;
    double d_taken = 0;
    double d_fraction = 0;
    cfloat d_last;
};

/// The trial's signal as such a radio delivers it. Every 2 to 8 s it drops between one sample and
/// a second of them, and tags the next with `rx_time`, as it does the very first.
class faulty_radio : public gr::sync_block
{
public:
    faulty_radio(const trial_config& trial, slot_index first_slot, slot_index slots)
        : gr::sync_block("faulty_radio", no_streams(), streams(1, sizeof(cfloat))),
          d_rate(trial.carrier.sample_rate()), d_slot_length(trial.carrier.samples_per_slot()),
          d_slots_left(slots), d_last_gap_start(slots * d_slot_length - 2 * d_rate),
          d_ues(trial, first_slot), d_channel(trial.carrier,
                                              trial.channel,
                                              trial.seed,
                                              { 0 },
                                              std::pow(element_amplitude(trial), 2),
                                              first_slot),
          d_clock(d_rate), d_received(d_slot_length), d_random(trial.seed, "overflows")
    {
        buffer_slots(*this, 16 * d_slot_length);
        plan_gap();
    }

    int work(int room, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        if (d_index == 0)
            add_item_tag(0, 0, tag_keys::rx_time(), time_of_sample(0, d_rate));
        if (d_used == d_samples.size() && !make_samples())
            return WORK_DONE;
        const bool is_in_gap = d_index >= d_gap_start;
        const std::size_t count =
            std::min({ static_cast<std::size_t>(room), d_samples.size() - d_used,
                       (is_in_gap ? d_gap_end : d_gap_start) - d_index });
        std::copy_n(&d_samples[d_used], count, static_cast<cfloat*>(outputs[0]));
        d_used += count;
        d_index += count;
        if (d_index == d_gap_end) {
            ++overflows;
            dropped_slots += divide_up(d_gap_end - d_gap_start, d_slot_length) + 1;
            add_item_tag(0, nitems_written(0), tag_keys::rx_time(),
                         time_of_sample(d_index, d_rate));
            plan_gap();
        }
        return is_in_gap ? work(room, inputs, outputs) : static_cast<int>(count);
    }

    unsigned overflows = 0;
    /// At most this many were touched by a gap.
    slot_index dropped_slots = 0;

private:
    void plan_gap()
    {
        d_gap_start = d_index + std::llround(d_rate * (2 + 6 * d_random.uniform()));
        if (d_gap_start > d_last_gap_start)
            d_gap_start = iq::max_sample_index;
        d_gap_end = d_gap_start + std::llround(std::pow(d_rate, d_random.uniform()));
    }

    bool make_samples()
    {
        const slot_index slots = std::min<slot_index>(d_slots_left, 100);
        d_slots_left -= slots;
        d_samples.clear();
        d_used = 0;
        d_ues.write(slots, [this](const cfloat* sent, std::size_t count) {
            for (const cfloat* end = sent + count; sent < end;) {
                sent += d_channel.push(&sent, end - sent);
                cfloat* received = d_received.data();
                while (const std::size_t made = d_channel.pull(&received, d_received.size()))
                    d_clock.resample(received, made, d_samples);
            }
        });
        return !d_samples.empty();
    }

    const double d_rate;
    const std::size_t d_slot_length;
    slot_index d_slots_left;
    const iq::sample_index d_last_gap_start;
    synthesiser d_ues;
    channel::sample_channel d_channel;
    drifting_clock d_clock;
    std::vector<cfloat> d_received;
    std::vector<cfloat> d_samples;
    std::size_t d_used = 0;
    random_stream d_random;
    iq::sample_index d_index = 0;
    iq::sample_index d_gap_start = 0;
    iq::sample_index d_gap_end = 0;
};

double resident_mib()
{
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * sysconf(_SC_PAGESIZE) / (1 << 20);
}

/// Follows the results, and notes the memory in each tenth of the run.
struct ledger {
    ledger(const trial_config& trial, slot_index first_slot, slot_index slots)
        : scores(trial, first_slot), start(first_slot), length(slots)
    {
    }

    void add(const occasion_result& result)
    {
        out_of_turn += !scores.add(result) || (first && result.slot != last + period_slots);
        first = first.value_or(result.slot);
        last = result.slot;
        if (memory_mib.size() < 10 && 10 * (last - start) >= memory_mib.size() * length)
            memory_mib.push_back(resident_mib());
    }

    scorer scores;
    slot_index start;
    slot_index length;
    std::optional<slot_index> first;
    slot_index last = 0;
    std::uint64_t out_of_turn = 0;
    std::vector<double> memory_mib;
};

bool report(const ledger& seen, const faulty_radio& radio, unsigned losses)
{
    const score total = seen.scores.scores().front();
    fmt::print("{} slots from {}, {} overflows, {} losses of lock\n{}\nresident MiB: {:.1f}\n",
               seen.length, seen.start, radio.overflows, losses, to_json(total),
               fmt::join(seen.memory_mib, " "));

    bool has_passed = true;
    const auto check = [&](bool holds, const char* claim) {
        fmt::print("{}: {}\n", holds ? "ok" : "FAILED", claim);
        has_passed &= holds;
    };
    check(seen.first && *seen.first - seen.start < 100, "the results start within ten frames");
    check(seen.last + 2 * period_slots >= seen.start + seen.length, "they go on to the end");
    check(seen.out_of_turn == 0, "each occasion between is reported once, in order");
    check(total["lost"] > 0 &&
              total["lost"] <= radio.dropped_slots / period_slots + radio.overflows,
          "no more are lost than the gaps held");
    check(total["block_errors"] == 0, "all others decode to the bits of their slot");
    check(seen.memory_mib.size() == 10 && seen.memory_mib.back() < seen.memory_mib[1] + 2,
          "memory grows by less than 2 MiB after the first tenth");
    return has_passed;
}

bool soak(double seconds)
{
    const trial trial = trial::parse(trial_text);
    const auto slots = static_cast<slot_index>(seconds / trial.config().carrier.slot_seconds());
    // The slot count passes 2^32 halfway.
    const slot_index first_slot = (slot_index{ 1 } << 32) - slots / 2;

    ledger seen(trial.config(), first_slot, slots);
    unsigned losses = 0;
    const auto radio = gnuradio::make_block_sptr<faulty_radio>(trial.config(), first_slot, slots);
    const auto gnb = receiver::make(trial);
    const auto graph = gr::make_top_block("soak");
    graph->connect(radio, 0, gnb, 0);
    graph->msg_connect(gnb, "results",
                       gnuradio::make_block_sptr<message_sink>(
                           [&](const pmt::pmt_t& pdu) { seen.add(read_result(pdu).value()); }),
                       "in");
    graph->msg_connect(gnb, "events",
                       gnuradio::make_block_sptr<message_sink>([&](const pmt::pmt_t& pdu) {
                           losses += metadata_as_json(pdu).find("loss") != std::string::npos;
                       }),
                       "in");
    graph->run();
    return report(seen, *radio, losses);
}

} // namespace
} // namespace gr::nru::test

int main(int count, char** arguments)
{
    const double seconds = count == 2 ? std::strtod(arguments[1], nullptr) : 0;
    if (!(seconds >= 20 && seconds <= 1e6)) {
        fmt::print(stderr, "usage: soak SECONDS_OF_SIGNAL, in 20..1000000\n");
        return 2;
    }
    return gr::nru::test::soak(seconds) ? 0 : 1;
}
