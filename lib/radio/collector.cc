#include "radio/collector.h"

#include "blocks/messages.h"
#include "blocks/pdu.h"
#include "blocks/streams.h"

namespace gr::nru::radio {
namespace {

std::string word_of(const pmt::pmt_t& pdu, const char* key)
{
    return pmt::symbol_to_string(pmt::dict_ref(pmt::car(pdu), pmt::intern(key), pmt::PMT_NIL));
}

} // namespace

collector::collector(
    const trial& trial, bool decodes, summary counts, result_folder* folder, line_printer print)
    : gr::block("nru_collector", no_streams(), no_streams()), d_trial(trial), d_decodes(decodes),
      d_folder(folder), d_print(std::move(print)), d_summary(std::move(counts))
{
    // Blind acquisition does not give the frame, on which pseudo-random payloads depend.
    if (decodes && trial.config().sync.mode != sync::mode::blind) {
        d_scorer.emplace(d_trial.config(), 0);
        d_end = trial.slots();
    }

    handle("decisions", [this](const pmt::pmt_t& pdu) { take_decision(pdu); });
    handle("results", [this](const pmt::pmt_t& pdu) { take_result(read_result(pdu).value()); });
    handle("faults", [this](const pmt::pmt_t& pdu) {
        const pdu_reader fault(pdu);
        d_summary.add_fault(fault.choice("fault", fault_kinds),
                            fault.integer("samples", iq::max_sample_index));
        keep("faults", metadata_as_json(pdu));
    });
    handle("audits", [this](const pmt::pmt_t& pdu) {
        d_summary.add_audit(word_of(pdu, "audit"));
        keep("audits", metadata_as_json(pdu));
    });
    handle("events", [this](const pmt::pmt_t& pdu) {
        // A blind run is counted from its first lock, by when the UE must have begun.
        d_end = d_end.value_or(pdu_reader(pdu).integer("slot", max_slot) + d_trial.slots());
        keep("events", metadata_as_json(pdu));
    });
    handle("busy", [this](const pmt::pmt_t& pdu) { keep("busy", metadata_as_json(pdu)); });
}

void collector::handle(const std::string& port, std::function<void(const pmt::pmt_t&)> take)
{
    d_ports.push_back(port);
    listen(port,
           [this, is_result = port == "results", take = std::move(take)](const pmt::pmt_t& pdu) {
               // A slot's decisions were published before its results, but wait in another queue.
               if (is_result) {
                   drain("decisions");
                   drain("events");
               }
               const std::lock_guard lock(d_mutex);
               try {
                   take(pdu);
               } catch (const std::exception&) {
                   d_error = d_error ? d_error : std::current_exception();
               }
               return true;
           });
}

void collector::subscribe(gr::top_block& graph,
                          const gr::basic_block_sptr& sender,
                          const std::string& port)
{
    graph.msg_connect(sender, port, shared_from_this(), port);
    ++d_senders;
}

void collector::on_ending()
{
    if (--d_senders == 0)
        finish();
}

bool collector::stop()
{
    for (const auto& port : d_ports)
        drain(port);
    return true;
}

void collector::take_result(const occasion_result& result)
{
    if (d_end && result.slot >= *d_end) {
        d_has_passed_end = d_has_results.load();
        return;
    }
    d_has_results = true;
    d_summary.add_result(to_string(result.status));
    if (d_scorer)
        d_scorer->add(result);
    const std::string line = to_json(result);
    d_print(line);
    keep("results", line);
}

void collector::take_decision(const pmt::pmt_t& pdu)
{
    const decision_note note = read_decision(pdu).value();
    d_summary.add_decision(word_of(pdu, "reason"), !note.is_withheld,
                           pdu_reader(pdu).number("age_us"));
    if (d_scorer && note.is_withheld)
        d_scorer->note_withheld(note.slot, note.rnti, note.channel);
    const std::string line = metadata_as_json(pdu);
    if (!d_decodes)
        d_print(line);
    keep("decisions", line);
}

void collector::keep(const std::string& port, const std::string& line)
{
    if (d_folder != nullptr)
        d_folder->add(port, line);
}

void collector::save(std::uint64_t bursts)
{
    const std::lock_guard lock(d_mutex);
    d_summary.set_bursts(bursts);
    if (d_error)
        std::rethrow_exception(d_error);
    if (d_folder == nullptr)
        return;
    d_folder->flush();
    if (d_scorer)
        d_folder->write_scores(to_json(d_scorer->scores()));
    iq::replacement_file file(*d_folder / "radio.json");
    file.draft().write(d_summary.json() + '\n');
    file.commit();
}

std::string collector::report() const
{
    const std::lock_guard lock(d_mutex);
    return (d_scorer ? to_table(d_scorer->scores()) : "") + d_summary.text();
}

} // namespace gr::nru::radio
