#pragma once

#include "radio/collector.h"

#include <gnuradio/nru/air.h>
#include <gnuradio/nru/radio.h>

namespace gr::nru::radio {

enum class role { ue, gnb, both };

/// What one host does in a trial on radios.
struct run_plan {
    radio::role role = role::both;
    /// Empty for all.
    std::vector<unsigned> rntis;
    unsigned antennas = 1;
    /// The radio's time at the start of slot 0. A gNB that must first lock does without.
    std::optional<double> start_time;
    /// How much later than that the slots reach the receiver.
    double delay_seconds = 0;
    /// How much longer than the trial such a gNB listens at most.
    double wait_seconds = 30;
    /// Empty for none.
    std::string recording;
    bool overwrite = false;

    bool transmits() const { return role != role::gnb; }
    bool decodes() const { return role != role::ue; }
    bool senses(const trial_config& trial) const
    {
        return transmits() && trial.lbt.type != access::access_type::none;
    }
    bool receives(const trial_config& trial) const
    {
        return decodes() || senses(trial) || !recording.empty();
    }
};

/// The flowgraph of a trial around a radio's blocks.
class live_run
{
public:
    /// `source`, `sink` and `folder` are null where the plan has no use for them.
    live_run(const trial& trial,
             const run_plan& plan,
             const gr::block_sptr& source,
             const gr::block_sptr& sink,
             result_folder* folder,
             line_printer print);

    /// Calls `goes_on` a few times a second until the run ends or it returns false. Whatever ends
    /// it, the results so far are delivered before an error is thrown.
    void run(const std::function<bool()>& goes_on);

    const collector& outcome() const { return *d_collector; }

    /// How many samples have come; nothing unless more are due.
    std::optional<std::uint64_t> samples_so_far() const;

private:
    void add_input(const gr::block_sptr& source, result_folder* folder);
    void add_recording(const std::string& path, bool overwrite, std::uint64_t max_slots);
    void add_transmitter(const gr::block_sptr& sink);
    void add_receiver();
    void connect_antennas(const gr::basic_block_sptr& from, const gr::basic_block_sptr& to);
    std::optional<double> arrival_time() const;
    void save();

    const trial d_trial;
    const run_plan d_plan;
    const gr::top_block_sptr d_graph;
    const std::shared_ptr<collector> d_collector;
    radio_input::sptr d_input;
    radio_output::sptr d_output;
    std::vector<sigmf_sink::sptr> d_recordings;
};

} // namespace gr::nru::radio
