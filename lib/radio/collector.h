#pragma once

#include "blocks/message_block.h"
#include "radio/summary.h"
#include "trial/result_folder.h"
#include "trial/scorer.h"

#include <gnuradio/nru/trial.h>
#include <gnuradio/top_block.h>

#include <mutex>

namespace gr::nru::radio {

using line_printer = std::function<void(const std::string&)>;

/// Takes every message of a live run: prints, keeps, scores and counts it. It ends when all of its
/// senders have.
class collector : public message_block
{
public:
    /// Prints the results if it `decodes`, and otherwise the decisions. `folder` may be null.
    collector(const trial& trial,
              bool decodes,
              summary counts,
              result_folder* folder,
              line_printer print);

    /// `port` is results, events, faults, decisions, audits or busy.
    void
    subscribe(gr::top_block& graph, const gr::basic_block_sptr& sender, const std::string& port);

    /// Makes all so far survive a kill. Throws if anything could not be written.
    void save(std::uint64_t bursts);

    /// Whether a result beyond the trial's slots has come. Such results are not part of the run.
    bool has_passed_end() const { return d_has_passed_end; }
    bool has_results() const { return d_has_results; }

    /// The scoreboard and the counts.
    std::string report() const;

    bool stop() override;

private:
    void on_ending() override;
    void handle(const std::string& port, std::function<void(const pmt::pmt_t&)> take);
    void take_result(const occasion_result& result);
    void take_decision(const pmt::pmt_t& pdu);
    void keep(const std::string& port, const std::string& line);

    const trial d_trial;
    const bool d_decodes;
    result_folder* const d_folder;
    const line_printer d_print;
    std::vector<std::string> d_ports;
    unsigned d_senders = 0;

    mutable std::mutex d_mutex;
    summary d_summary;
    std::optional<scorer> d_scorer;
    std::optional<slot_index> d_end;
    std::atomic<bool> d_has_results{ false };
    std::atomic<bool> d_has_passed_end{ false };
    std::exception_ptr d_error;
};

} // namespace gr::nru::radio
