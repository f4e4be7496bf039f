#include "five_ues.h"

#include "blocks/loopback.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "channel/noise.h"
#include "trial/ue_modulator.h"

#include <benchmark/benchmark.h>
#include <gnuradio/nru/transmit.h>

#include <thread>

// Whole flowgraphs through the real blocks, timed by the wall clock: run them on an idle machine.

namespace gr::nru::bench {
namespace {

using clock = std::chrono::steady_clock;
using seconds = std::chrono::duration<double>;

/// Stands in for a radio: plays one noisy frame again and again, as fast as it is taken or, if
/// paced, in packets as they would arrive.
class frame_player : public gr::block
{
public:
    frame_player(const trial& trial, slot_index slots, bool is_paced)
        : gr::block("frame_player", no_streams(), streams(trial.antennas(), sizeof(cfloat))),
          d_rate(trial.sample_rate()), d_end(slots * trial.samples_per_slot()), d_is_paced(is_paced)
    {
        const trial_config& config = trial.config();
        const float noise = std::pow(element_amplitude(config), 2) * config.carrier.fft_size /
                            from_db(*config.channel.snr_db);
        for (unsigned antenna = 0; antenna < trial.antennas(); ++antenna) {
            auto& frame = d_frames.emplace_back(trial.waveform(config.carrier.slots_per_frame()));
            channel::add_noise(frame.data(), frame.size(), noise, 1, antenna, 0);
        }
        buffer_slots(*this, trial.samples_per_slot());
    }

    clock::time_point time_of(std::uint64_t sample) const
    {
        return d_start + std::chrono::duration_cast<clock::duration>(seconds(sample / d_rate));
    }

    int general_work(int room,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        constexpr std::uint64_t packet = 2000;
        const std::uint64_t next = nitems_written(0);
        if (next == 0)
            d_start = clock::now();
        const std::uint64_t position = next % d_frames[0].size();
        const int count = std::min({ d_is_paced ? packet : d_end, std::uint64_t(room), d_end - next,
                                     d_frames[0].size() - position });
        if (d_is_paced)
            wait_for(time_of(next + count));
        for (unsigned antenna = 0; antenna < outputs.size(); ++antenna)
            std::copy_n(&d_frames[antenna][position], count,
                        static_cast<cfloat*>(outputs[antenna]));
        return count > 0 ? count : static_cast<int>(WORK_DONE);
    }

    /// How late the host woke the player each time. No receiver can make that up.
    const std::vector<double>& overslept_ms() const { return d_overslept_ms; }

private:
    void wait_for(clock::time_point arrival)
    {
        if (clock::now() >= arrival)
            return;
        std::this_thread::sleep_until(arrival);
        d_overslept_ms.push_back(1e3 * seconds(clock::now() - arrival).count());
    }

    std::vector<double> d_overslept_ms;
    double d_rate;
    std::uint64_t d_end;
    bool d_is_paced;
    std::vector<std::vector<cfloat>> d_frames;
    clock::time_point d_start;
};

class drain : public gr::block
{
public:
    explicit drain(std::size_t item_size) : gr::block("drain", streams(1, item_size), no_streams())
    {
    }

    int general_work(int,
                     gr_vector_int& available,
                     gr_vector_const_void_star&,
                     gr_vector_void_star&) override
    {
        consume_each(available[0]);
        return 0;
    }
};

struct reception_run {
    reception_run(const trial& sent, const trial& trial, slot_index slots, bool is_paced)
        : player(gnuradio::make_block_sptr<frame_player>(sent, slots, is_paced))
    {
        const auto gnb = receiver::make(trial, trial.antennas());
        for (unsigned antenna = 0; antenna < trial.antennas(); ++antenna)
            graph->connect(player, antenna, gnb, antenna);
        const auto detector = lbt_detector::make(trial);
        graph->connect(player, 0, detector, 0);
        graph->connect(detector, 0, gnuradio::make_block_sptr<drain>(1), 0);
        const auto note = [this, is_paced,
                           length = trial.samples_per_slot()](const pmt::pmt_t& pdu) {
            const occasion_result result = read_result(pdu).value();
            decoded += result.status == reception_status::ok;
            if (is_paced)
                delays.emplace_back(
                    result.slot,
                    seconds(clock::now() - player->time_of((result.slot + 1) * length)).count());
        };
        graph->msg_connect(gnb, "results", gnuradio::make_block_sptr<message_sink>(note), "in");
    }

    gr::top_block_sptr graph = gr::make_top_block("bench");
    std::shared_ptr<frame_player> player;
    std::uint64_t decoded = 0;
    std::vector<std::pair<slot_index, double>> delays;
};

void run_against_real_time(benchmark::State& state,
                           gr::top_block& graph,
                           const trial& trial,
                           slot_index slots,
                           double target)
{
    const auto start = clock::now();
    for ([[maybe_unused]] auto iteration : state)
        graph.run();
    const double elapsed = seconds(clock::now() - start).count();
    state.counters["times_real_time"] = slots * trial.config().carrier.slot_seconds() / elapsed;
    if (target > 0)
        state.counters["target"] = target;
}

void receive_five_ues_with_tracking_and_sensing(benchmark::State& state)
{
    constexpr slot_index slots = 10'000;
    const trial five = trial::parse(five_ues, { "sync.mode=blind" });
    reception_run run(five, five, slots, false);
    run_against_real_time(state, *run.graph, five, slots, 2);
    state.counters["decoded_share"] = run.decoded / (5.0 * slots);
}
BENCHMARK(receive_five_ues_with_tracking_and_sensing)->Iterations(1)->Unit(benchmark::kMillisecond);

void transmit_five_ues(benchmark::State& state)
{
    constexpr slot_index slots = 20'000;
    const trial five = trial::parse(five_ues);
    const auto graph = gr::make_top_block("bench");
    graph->connect(transmitter::make(five, {}, slots), 0,
                   gnuradio::make_block_sptr<drain>(sizeof(cfloat)), 0);
    run_against_real_time(state, *graph, five, slots, 5);
}
BENCHMARK(transmit_five_ues)->Iterations(1)->Unit(benchmark::kMillisecond);

/// The UE sends on the last of its four candidates, so that the receiver looks at all of them.
void receive_80mhz_with_tracking_and_sensing_format(benchmark::State& state)
{
    const unsigned format = state.range(0);
    const std::string text = fmt::format(
        "{{carrier: {{scs_khz: 30, bandwidth_mhz: 80}}, channel: {{snr_db: 10}}, sync: {{mode: "
        "blind}}, ues: [{{rnti: 1, "
        "pucch: {{format: {}, symbols: {}, interlaces: [0], rb_sets: [3]}}, uci: {{bits: {}}}}}]}}",
        format, format % 2 == 0 ? 2 : 14, format < 2 ? 2 : 22);
    constexpr slot_index slots = 4000;
    const trial sent = trial::parse(text);
    reception_run run(sent, sent.with({ "ues[0].pucch.rb_sets=[0, 1, 2, 3]" }), slots, false);
    run_against_real_time(state, *run.graph, sent, slots, format % 2 == 0 ? 1 : 0);
    state.counters["decoded_share"] = 1.0 * run.decoded / slots;
}
BENCHMARK(receive_80mhz_with_tracking_and_sensing_format)
    ->DenseRange(0, 3)
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

double quantile(std::vector<double> values, double share)
{
    std::sort(values.begin(), values.end());
    return values.at(static_cast<std::size_t>(share * values.size()));
}

/// From a slot's last sample to its results, once the synchroniser has caught up after its search.
void latency_of_five_ues(benchmark::State& state)
{
    constexpr slot_index settled = 1000;
    const trial five = trial::parse(five_ues, { "sync.mode=blind" });
    reception_run run(five, five, 21'000, true);
    for ([[maybe_unused]] auto iteration : state)
        run.graph->run();
    std::vector<double> delays;
    for (const auto& [slot, delay] : run.delays)
        if (slot >= settled)
            delays.push_back(1e3 * delay);
    constexpr double target_ms = 2;
    const auto is_in_time = [](double delay) { return delay <= target_ms; };
    state.counters["share_in_time"] =
        1.0 * std::count_if(delays.begin(), delays.end(), is_in_time) / delays.size();
    state.counters["median_ms"] = quantile(delays, 0.5);
    state.counters["permille_999_ms"] = quantile(delays, 0.999);
    state.counters["host_permille_999_ms"] = quantile(run.player->overslept_ms(), 0.999);
    state.counters["target"] = target_ms;
}
BENCHMARK(latency_of_five_ues)->Iterations(1)->Unit(benchmark::kMillisecond);

} // namespace
} // namespace gr::nru::bench
