#include "blocks/loopback.h"

#include "blocks/messages.h"

#include <gnuradio/nru/transmit.h>

#include <future>

namespace gr::nru {

void message_recorder::record(const gr::basic_block_sptr& sender, const std::string& port)
{
    d_sinks.push_back(gnuradio::make_block_sptr<message_sink>([this, port](const pmt::pmt_t& pdu) {
        const std::string line =
            port == "results" ? to_json(read_result(pdu).value()) : metadata_as_json(pdu);
        const std::lock_guard lock(d_mutex);
        d_folder.add(port, line);
    }));
    d_graph->msg_connect(sender, port, d_sinks.back(), "in");
}

void message_recorder::drain()
{
    for (const auto& sink : d_sinks)
        sink->stop();
}

void message_recorder::flush()
{
    for (const auto& sink : d_sinks)
        if (const std::string error = sink->error(); !error.empty())
            throw std::runtime_error(error);
    const std::lock_guard lock(d_mutex);
    d_folder.flush();
}

trial as_simulated(const trial& given)
{
    const bool can_close = given.config().sync.mode == sync::mode::aligned;
    if (given.config().is_closed_loop() && !can_close)
        throw bad_key("harq_loop", "closed needs sync.mode: aligned; expected open");
    return given.config().closed_loop
               ? given
               : given.with({ can_close ? "harq_loop=closed" : "harq_loop=open" });
}

void run_until(gr::top_block& graph, const std::function<bool()>& goes_on)
{
    graph.start();
    const std::future<void> end = std::async(std::launch::async, [&] { graph.wait(); });
    try {
        while (end.wait_for(std::chrono::milliseconds(200)) != std::future_status::ready)
            if (!goes_on())
                graph.stop();
    } catch (...) {
        graph.stop();
        throw;
    }
}

loopback::loopback(const trial& trial, result_folder* folder)
    : d_graph(gr::make_top_block("nru_run")), d_board(scoreboard::make(trial))
{
    const trial_config& config = trial.config();
    const unsigned links = config.channel.fades() ? config.ues.size() : 1;
    const auto ues =
        transmitter::make(trial, {}, trial.slots(), 0, payload_source::trial, links > 1);
    const auto air = channel_emulator::make(trial, links);
    const auto gnb = receiver::make(trial, trial.antennas());
    for (unsigned link = 0; link < links; ++link)
        d_graph->connect(ues, link, air, link);
    for (unsigned antenna = 0; antenna < trial.antennas(); ++antenna)
        d_graph->connect(air, antenna, gnb, antenna);
    d_graph->msg_connect(gnb, "results", d_board, "results");
    if (config.is_closed_loop())
        d_graph->msg_connect(gnb, "results", ues, "results");
    d_progress = [air, length = trial.samples_per_slot()] {
        return air->nitems_written(0) / length;
    };

    if (folder != nullptr) {
        d_recorder.emplace(d_graph, *folder);
        d_recorder->record(gnb, "results");
        d_recorder->record(gnb, "events");
        d_snapshot = sigmf_sink::make(trial, *folder / "snapshot", trial.antennas(), "", true,
                                      snapshot_slots);
        for (unsigned antenna = 0; antenna < trial.antennas(); ++antenna)
            d_graph->connect(air, antenna, d_snapshot, antenna);
    }
    if (config.lbt.type != access::access_type::none) {
        const auto detector = lbt_detector::make(trial);
        d_graph->connect(interference_source::make(trial), 0, detector, 0);
        d_graph->connect(detector, 0, ues, 0);
        d_graph->msg_connect(ues, "decisions", d_board, "decisions");
        if (d_recorder) {
            d_recorder->record(ues, "decisions");
            d_recorder->record(ues, "audits");
            d_recorder->record(detector, "busy");
        }
    }
}

void loopback::run(const std::function<bool()>& goes_on)
{
    const auto keep = [&] {
        if (d_recorder)
            d_recorder->flush();
        if (d_snapshot && !d_snapshot->error().empty())
            throw std::runtime_error(d_snapshot->error());
    };
    run_until(*d_graph, [&] {
        keep();
        return goes_on();
    });
    // Blocks stop in any order, so the last messages may still be queued.
    d_board->stop();
    if (d_recorder)
        d_recorder->drain();
    keep();
}

std::vector<std::string> run(const trial& trial)
{
    loopback chain(as_simulated(trial), nullptr);
    chain.run([] { return true; });
    return chain.board().scores();
}

} // namespace gr::nru
