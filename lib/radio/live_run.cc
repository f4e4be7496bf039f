#include "radio/live_run.h"

#include "blocks/loopback.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/nru/transmit.h>

namespace gr::nru::radio {

live_run::live_run(const trial& trial,
                   const run_plan& plan,
                   const gr::block_sptr& source,
                   const gr::block_sptr& sink,
                   result_folder* folder,
                   line_printer print)
    : d_trial(trial), d_plan(plan), d_graph(gr::make_top_block("nru_ota")),
      d_collector(gnuradio::make_block_sptr<collector>(trial,
                                                       plan.decodes(),
                                                       summary(sink != nullptr, source != nullptr),
                                                       folder,
                                                       std::move(print)))
{
    if (source)
        add_input(source, folder);
    if (sink)
        add_transmitter(sink);
    if (plan.decodes())
        add_receiver();
}

std::optional<double> live_run::arrival_time() const
{
    return d_plan.start_time ? std::optional(*d_plan.start_time + d_plan.delay_seconds)
                             : std::nullopt;
}

void live_run::connect_antennas(const gr::basic_block_sptr& from, const gr::basic_block_sptr& to)
{
    for (unsigned antenna = 0; antenna < d_plan.antennas; ++antenna)
        d_graph->connect(from, antenna, to, antenna);
}

void live_run::add_input(const gr::block_sptr& source, result_folder* folder)
{
    const bool is_aligned = d_trial.config().sync.mode == sync::mode::aligned;
    // A synchroniser may find the last slot a little later than it was sent.
    std::uint64_t slots = d_trial.slots() + (is_aligned ? 0 : 1);
    if (!d_plan.start_time)
        slots += std::llround(d_plan.wait_seconds / d_trial.config().carrier.slot_seconds());
    d_input = radio_input::make(d_trial, d_plan.antennas, slots, 0, arrival_time());
    connect_antennas(source, d_input);
    d_collector->subscribe(*d_graph, d_input, "faults");
    if (!d_plan.recording.empty())
        add_recording(d_plan.recording, d_plan.overwrite, slots);
    if (folder != nullptr && d_plan.decodes() && d_plan.start_time)
        add_recording(*folder / "snapshot", true, snapshot_slots);
}

void live_run::add_recording(const std::string& path, bool overwrite, std::uint64_t max_slots)
{
    d_recordings.push_back(sigmf_sink::make(d_trial, path, d_plan.antennas, "", overwrite,
                                            max_slots, 0, arrival_time()));
    connect_antennas(d_input, d_recordings.back());
}

void live_run::add_transmitter(const gr::block_sptr& sink)
{
    const auto ues = transmitter::make(d_trial, d_plan.rntis, d_trial.slots(), 0,
                                       payload_source::trial, false, true);
    d_output = radio_output::make(d_trial, d_plan.start_time.value());
    d_graph->connect(ues, 0, d_output, 0);
    d_graph->connect(d_output, 0, sink, 0);
    d_graph->msg_connect(sink, "async_msgs", d_output, "async_msgs");
    d_collector->subscribe(*d_graph, d_output, "faults");
    if (!d_plan.senses(d_trial.config()))
        return;
    const auto detector = lbt_detector::make(d_trial, 0, 0, arrival_time());
    d_graph->connect(d_input, 0, detector, 0);
    d_graph->connect(detector, 0, ues, 0);
    d_collector->subscribe(*d_graph, ues, "decisions");
    d_collector->subscribe(*d_graph, ues, "audits");
    d_collector->subscribe(*d_graph, detector, "busy");
}

void live_run::add_receiver()
{
    const auto gnb = receiver::make(d_trial, d_plan.antennas, 0, arrival_time());
    connect_antennas(d_input, gnb);
    d_collector->subscribe(*d_graph, gnb, "events");
    if (d_output && d_trial.config().sync.mode != sync::mode::blind) {
        d_graph->msg_connect(gnb, "results", d_output, "results");
        d_collector->subscribe(*d_graph, d_output, "results");
    } else {
        d_collector->subscribe(*d_graph, gnb, "results");
    }
}

std::optional<std::uint64_t> live_run::samples_so_far() const
{
    return d_input && !d_input->detail()->done() ? std::optional(d_input->nitems_written(0))
                                                 : std::nullopt;
}

void live_run::save()
{
    d_collector->save(d_output ? d_output->bursts() : 0);
    if (d_input && !d_input->error().empty())
        throw std::runtime_error(d_input->error());
    for (const auto& recording : d_recordings)
        if (!recording->error().empty())
            throw std::runtime_error(recording->error());
}

void live_run::run(const std::function<bool()>& goes_on)
{
    std::exception_ptr error;
    try {
        run_until(*d_graph, [&] {
            save();
            // A run that transmits ends by itself, once the radio has reported on every burst.
            return goes_on() && (d_output || !d_collector->has_passed_end());
        });
    } catch (const std::exception&) {
        error = std::current_exception();
    }
    // Blocks stop in any order, so the last messages may still be queued.
    if (d_output)
        d_output->stop();
    d_collector->stop();
    save();
    if (error)
        std::rethrow_exception(error);
}

} // namespace gr::nru::radio
