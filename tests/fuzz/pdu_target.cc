// The input is text, so that a find can be read. Each line is a message: its port, then entries
// KEY=VALUE, then its payload, as in
//
//     results slot=3 rnti=1 channel=pucch status=ok sr=#f start_symbol=12 [0110
//
// A value is a whole or real number, #t or #f, bytes after a bracket, or else a symbol. A line
// `next` lets the source make a slot.
#include "fuzz/targets.h"

#include "blocks/messages.h"
#include "trial/scorer.h"

#include <charconv>
#include <sstream>

namespace gr::nru::test {
namespace {

constexpr const char* trial_text = R"(
carrier: {scs_khz: 30, bandwidth_mhz: 20}
lbt: {type: 1}
ues:
  - {rnti: 1, pucch: {format: 0, symbols: 1, interlaces: [0], period_slots: 2}, uci: {bits: 2, sr: random}}
  - rnti: 2
    pucch: {format: 3, symbols: 4, interlaces: [1], period_slots: 2}
    pusch: {interlaces: [1], period_slots: 3, max_transmissions: 2, max_cbgs: 2}
    uci: {harq: {codebook: enhanced_type2, one_shot: {}, load: 1}}
  - {rnti: 3, pusch: {interlaces: [2], max_transmissions: 4, repetitions: 2}, uci: {bits: 4}}
  - {rnti: 4, pusch: {interlaces: [3], configured_grant: true, max_transmissions: 2}}
  - {rnti: 5, pucch: {format: 2, symbols: 2, interlaces: [4]}, uci: {harq: {codebook: type2, load: 1}}}
)";

pmt::pmt_t value_of(const std::string& word)
{
    if (word == "#t" || word == "#f")
        return pmt::from_bool(word == "#t");
    if (word[0] == '[') {
        bit_vector bytes;
        for (const char digit : word.substr(1))
            bytes.push_back(digit - '0');
        return pmt::init_u8vector(bytes.size(), bytes);
    }
    const char* end = word.data() + word.size();
    if (long whole = 0; std::from_chars(word.data(), end, whole).ptr == end)
        return pmt::from_long(whole);
    if (double real = 0; std::from_chars(word.data(), end, real).ptr == end)
        return pmt::from_double(real);
    return pmt::intern(word);
}

pmt::pmt_t message_of(std::istream& words)
{
    pmt::pmt_t dictionary = pmt::make_dict();
    pmt::pmt_t payload = value_of("[");
    for (std::string word; words >> word;) {
        if (const std::size_t sign = word.find('='); sign != std::string::npos)
            dictionary = pmt::acons(pmt::intern(word.substr(0, sign)),
                                    value_of(word.substr(sign + 1)), dictionary);
        else
            payload = value_of(word);
    }
    return pmt::cons(dictionary, payload);
}

/// What the UCI source and the scoreboard do with their messages.
class listeners
{
public:
    explicit listeners(const trial_config& trial) : d_trial(trial), d_scorer(trial, 0)
    {
        for (const auto& ue : trial.ues)
            d_sources.try_emplace(ue.rnti, trial, ue, 0);
    }

    /// False if the message is malformed.
    bool take(const std::string& port, const pmt::pmt_t& message)
    {
        if (port == "results")
            return take(read_result(message));
        if (port == "decisions")
            return take(read_decision(message));
        if (port == "sent")
            return take(read_payload(message));
        make_slot();
        return port == "next";
    }

    std::string table() const { return to_table(d_scorer.scores()); }

private:
    ue_traffic* source(unsigned rnti)
    {
        const auto found = d_sources.find(rnti);
        return found == d_sources.end() ? nullptr : &found->second;
    }

    bool take(const std::optional<occasion_result>& result)
    {
        if (!result)
            return false;
        if (ue_traffic* traffic = source(result->rnti))
            traffic->note_result(*result);
        // The scorer steps through these one by one, which only takes time.
        if (result->slot < 200 || result->slot > 100'000)
            d_scorer.add(*result);
        return true;
    }

    bool take(const std::optional<decision_note>& note)
    {
        if (ue_traffic* traffic = note ? source(note->rnti) : nullptr)
            traffic->note_decision(note->slot, note->channel, note->is_withheld);
        if (note && note->is_withheld)
            d_scorer.note_withheld(note->slot, note->rnti, note->channel);
        return note.has_value();
    }

    bool take(const std::optional<payload_note>& note)
    {
        if (note && note->slot && note->rnti)
            d_scorer.note_payload(*note->slot, *note->rnti, note->uci);
        return note.has_value();
    }

    void make_slot()
    {
        for (const auto& [rnti, traffic] : d_sources)
            if (!traffic.is_ready_for(d_slot))
                return;
        for (auto& [rnti, traffic] : d_sources)
            if (!is_from(d_trial, rnti, traffic.next(d_slot)))
                throw std::logic_error("the source made a slot that its modulators refuse");
        ++d_slot;
    }

    const trial_config& d_trial;
    scorer d_scorer;
    std::map<unsigned, ue_traffic> d_sources;
    slot_index d_slot = 0;
};

} // namespace

bool take_pdus(std::string_view text)
{
    static const std::array trials = {
        read_trial(document::parse(trial_text, ""), { "harq_loop=open" }),
        read_trial(document::parse(trial_text, ""), { "harq_loop=closed" })
    };
    bool is_well_formed = true;
    for (const trial_config& trial : trials) {
        listeners blocks(trial);
        std::istringstream lines{ std::string(text) };
        for (std::string line; std::getline(lines, line);) {
            std::istringstream words(line);
            std::string port;
            words >> port;
            is_well_formed &= blocks.take(port, message_of(words));
        }
        blocks.table();
    }
    return is_well_formed;
}

} // namespace gr::nru::test
