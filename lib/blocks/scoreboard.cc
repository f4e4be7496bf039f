#include <gnuradio/nru/receive.h>

#include "blocks/message_block.h"
#include "blocks/messages.h"
#include "blocks/streams.h"
#include "support/text.h"
#include "trial/scorer.h"

#include <mutex>

namespace gr::nru {
namespace {

class scoreboard_impl : public scoreboard, public message_block
{
public:
    scoreboard_impl(const trial& trial, slot_index first_slot, bool logs_table)
        : gr::block("nru_scoreboard", no_streams(), no_streams()), d_trial(trial),
          d_scorer(d_trial.config(), first_slot), d_logs_table(logs_table)
    {
        listen("results", [this](const pmt::pmt_t& message) {
            // What was sent in a slot was published before its result, but waits in another queue.
            drain("sent");
            drain("decisions");
            const auto result = read_result(message);
            const std::lock_guard lock(d_mutex);
            return result && d_scorer.add(*result);
        });
        listen("decisions", [this](const pmt::pmt_t& message) {
            const auto note = read_decision(message);
            const std::lock_guard lock(d_mutex);
            return note && (!note->is_withheld ||
                            d_scorer.note_withheld(note->slot, note->rnti, note->channel));
        });
        listen("sent", [this](const pmt::pmt_t& message) {
            const auto note = read_payload(message);
            const std::lock_guard lock(d_mutex);
            return note && note->slot && note->rnti &&
                   d_scorer.note_payload(*note->slot, *note->rnti, note->uci);
        });
    }

    std::vector<std::string> scores() const override { return to_json(snapshot()); }
    std::string table() const override { return to_table(snapshot()); }

    double rate(const std::string& name) const override
    {
        score total;
        for (const auto& score : snapshot())
            total += score;
        std::vector<std::string> names;
        for (const auto& definition : rate_definitions()) {
            if (definition.name == name)
                return rate_of(total, definition).value_or(NAN);
            names.emplace_back(definition.name);
        }
        throw bad_key("name", fmt::format("\"{}\" is not allowed; expected {}", excerpt(name),
                                          list_alternatives(names)));
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_scorer.reset();
    }

    std::uint64_t malformed_messages() const override { return malformed_count(); }

    bool stop() override
    {
        drain("results");
        if (d_logs_table)
            d_logger->info("\n{}", table());
        return true;
    }

private:
    void on_ending() override
    {
        if (input_has_ended())
            finish();
    }

    std::vector<score> snapshot() const
    {
        const std::lock_guard lock(d_mutex);
        return d_scorer.scores();
    }

    const trial d_trial;
    mutable std::mutex d_mutex;
    scorer d_scorer;
    const bool d_logs_table;
};

} // namespace

scoreboard::sptr scoreboard::make(const trial& trial, std::uint64_t first_slot, bool logs_table)
{
    return gnuradio::make_block_sptr<scoreboard_impl>(trial, first_slot, logs_table);
}

} // namespace gr::nru
