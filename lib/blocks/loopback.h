#pragma once

#include "blocks/message_block.h"
#include "trial/result_folder.h"

#include <gnuradio/nru/air.h>
#include <gnuradio/nru/receive.h>
#include <gnuradio/top_block.h>

namespace gr::nru {

/// Writes the PDUs of a flowgraph's ports into a result folder, as lines of JSON.
class message_recorder
{
public:
    /// The folder must outlive it.
    message_recorder(gr::top_block_sptr graph, result_folder& folder)
        : d_graph(std::move(graph)), d_folder(folder)
    {
    }

    /// Into PORT.jsonl.
    void record(const gr::basic_block_sptr& sender, const std::string& port);

    /// Takes the messages that are still queued, once the flowgraph has ended.
    void drain();

    /// Makes the lines so far survive a kill. Throws if one could not be written.
    void flush();

private:
    gr::top_block_sptr d_graph;
    result_folder& d_folder;
    std::mutex d_mutex;
    std::vector<std::shared_ptr<message_sink>> d_sinks;
};

/// The trial as a simulation runs it: in a closed loop, unless it says otherwise. A synchroniser
/// that must first lock could never close one.
trial as_simulated(const trial& given);

/// The whole chain of a trial through the real blocks and the emulated channel.
class loopback
{
public:
    /// `folder` may be null.
    loopback(const trial& trial, result_folder* folder);

    /// Calls `goes_on` a few times a second until the run ends or it returns false.
    void run(const std::function<bool()>& goes_on);

    const scoreboard& board() const { return *d_board; }

    /// How many slots have left the channel.
    slot_index progress() const { return d_progress(); }

private:
    gr::top_block_sptr d_graph;
    scoreboard::sptr d_board;
    std::optional<message_recorder> d_recorder;
    sigmf_sink::sptr d_snapshot;
    std::function<slot_index()> d_progress;
};

/// Starts a flowgraph and waits for its end. Stops it when `goes_on`, asked a few times a second,
/// returns false or throws.
void run_until(gr::top_block& graph, const std::function<bool()>& goes_on);

} // namespace gr::nru
