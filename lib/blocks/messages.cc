#include "blocks/messages.h"

#include "blocks/pdu.h"
#include "support/json_object.h"

namespace gr::nru {
namespace {

constexpr std::array statuses = { reception_status::ok, reception_status::dtx,
                                  reception_status::crc_fail, reception_status::lost };

constexpr unsigned max_rnti = 65535;

void add_uci(pdu_writer& pdu,
             const std::string& key,
             const std::optional<pusch::uci_reception>& uci)
{
    if (uci)
        pdu.word(key + "_status", to_string(uci->status)).bits(key, uci->bits);
}

std::optional<pusch::uci_reception> read_uci(const pdu_reader& pdu, const std::string& key)
{
    if (!pdu.has(key))
        return std::nullopt;
    return pusch::uci_reception{ pdu.choice(key + "_status", statuses), pdu.bits(key) };
}

bit_vector flags_of(pusch::cbg_mask groups, unsigned count)
{
    bit_vector flags(count);
    unpack_bits(groups.to_ulong(), flags);
    return flags;
}

pusch::cbg_mask mask_of(const bit_vector& flags)
{
    pusch::cbg_mask groups;
    for (unsigned i = 0; i < std::min(flags.size(), groups.size()); ++i)
        groups[i] = flags[i];
    return groups;
}

void add_pusch(pdu_writer& pdu, const pusch_details& pusch)
{
    pdu.integer("harq_process", pusch.grant.process)
        .integer("rv", pusch.grant.rv)
        .flag("detected", pusch.outcome.detected)
        .bits("cbgti", flags_of(pusch.grant.cbgti, pusch.cbgs))
        .bits("cbgs", flags_of(pusch.outcome.decoded, pusch.cbgs))
        .bits("interfered_cbgs", flags_of(pusch.outcome.interfered, pusch.cbgs))
        .bits("tb", pusch.transport_block);
    add_uci(pdu, "harq_ack", pusch.harq_ack);
    add_uci(pdu, "cg_uci", pusch.cg_uci);
}

pusch_details read_pusch(const pdu_reader& pdu)
{
    pusch_details pusch;
    pusch.grant.process = pdu.integer("harq_process", 31);
    pusch.grant.rv = pdu.integer("rv", 3);
    pusch.grant.cbgti = mask_of(pdu.bits("cbgti"));
    pusch.outcome = { pdu.flag("detected"), mask_of(pdu.bits("cbgs")),
                      mask_of(pdu.bits("interfered_cbgs")) };
    pusch.cbgs = std::min(pdu.bits("cbgs").size(), pusch.outcome.decoded.size());
    pusch.transport_block = pdu.bits("tb");
    pusch.harq_ack = read_uci(pdu, "harq_ack");
    pusch.cg_uci = read_uci(pdu, "cg_uci");
    return pusch;
}

pdu_writer subject(slot_index slot, unsigned rnti, channel_kind channel)
{
    pdu_writer pdu;
    pdu.integer("slot", slot).integer("rnti", rnti).word("channel", to_string(channel));
    return pdu;
}

template <typename Reader>
auto read_or_nothing(const pmt::pmt_t& message, Reader read)
    -> std::optional<decltype(read(pdu_reader(message)))>
{
    try {
        return read(pdu_reader(message));
    } catch (const malformed_pdu&) {
        return std::nullopt;
    }
}

} // namespace

pmt::pmt_t to_pdu(const occasion_result& result)
{
    pdu_writer pdu = subject(result.slot, result.rnti, result.channel());
    pdu.word("status", to_string(result.status))
        .flag("sr", result.message.sr)
        .integer("start_symbol", result.first_symbol);
    if (result.rb_set)
        pdu.integer("rb_set", *result.rb_set);
    if (const auto& measured = result.measured) {
        pdu.number("snr_db", measured->snr_db).number("timing_us", measured->timing_us);
        if (measured->cfo_hz)
            pdu.number("cfo_hz", *measured->cfo_hz);
    }
    if (result.pusch)
        add_pusch(pdu, *result.pusch);
    return pdu.finish(result.message.bits);
}

std::optional<occasion_result> read_result(const pmt::pmt_t& message)
{
    return read_or_nothing(message, [](const pdu_reader& pdu) {
        occasion_result result;
        result.slot = pdu.integer("slot", max_slot);
        result.rnti = pdu.integer("rnti", max_rnti);
        result.status = pdu.choice("status", statuses);
        result.message = { pdu.payload(), pdu.flag("sr") };
        result.first_symbol = pdu.integer("start_symbol", symbols_per_slot);
        if (pdu.has("rb_set"))
            result.rb_set = pdu.integer("rb_set", max_rb_sets);
        if (pdu.has("snr_db"))
            result.measured = { pdu.number("snr_db"), pdu.number("timing_us"),
                                pdu.has("cfo_hz") ? std::optional(pdu.number("cfo_hz"))
                                                  : std::nullopt };
        if (pdu.choice("channel", std::array{ channel_kind::pucch, channel_kind::pusch }) ==
            channel_kind::pusch)
            result.pusch = read_pusch(pdu);
        return result;
    });
}

pmt::pmt_t to_pdu(const gate_decision& made)
{
    const access::decision& decision = made.decision;
    pdu_writer pdu = subject(made.slot, made.rnti, made.channel);
    pdu.integers("clear", { decision.clear.begin(), decision.clear.end() });
    if (decision.granted())
        pdu.integer("rb_set", decision.chosen.front());
    return pdu.word("reason", name_of(decision.reason))
        .integer("start_symbol", decision.start_symbol)
        .number("start_us", decision.start.count() / 1e3)
        .number("age_us", decision.age.count() / 1e3)
        .finish();
}

pmt::pmt_t to_pdu(const gate_audit& audit)
{
    constexpr const char* states[] = { "idle", "not_sensed", "busy" };
    return subject(audit.audited.slot, audit.audited.rnti, audit.audited.channel)
        .word("audit", states[static_cast<int>(audit.found)])
        .finish();
}

std::optional<decision_note> read_decision(const pmt::pmt_t& message)
{
    return read_or_nothing(message, [](const pdu_reader& pdu) {
        if (!pdu.has("reason"))
            throw malformed_pdu();
        return decision_note{ pdu.integer("slot", max_slot),
                              static_cast<unsigned>(pdu.integer("rnti", max_rnti)),
                              pdu.choice("channel", channel_kinds), !pdu.has("rb_set") };
    });
}

pmt::pmt_t to_pdu(const payload_note& note)
{
    const pucch::uci uci = note.uci.value_or(pucch::uci{});
    return pdu_writer()
        .integer("slot", note.slot.value())
        .integer("rnti", note.rnti.value())
        .flag("sr", uci.sr)
        .flag("sent", note.uci.has_value())
        .finish(uci.bits);
}

std::optional<payload_note> read_payload(const pmt::pmt_t& message)
{
    return read_or_nothing(message, [](const pdu_reader& pdu) {
        payload_note note;
        if (pdu.has("slot"))
            note.slot = pdu.integer("slot", max_slot);
        if (pdu.has("rnti"))
            note.rnti = pdu.integer("rnti", max_rnti);
        if (!pdu.has("sent") || pdu.flag("sent"))
            note.uci = { pdu.payload(), pdu.has("sr") && pdu.flag("sr") };
        return note;
    });
}

pmt::pmt_t to_pdu(const access::busy_interval& interval)
{
    return pdu_writer()
        .integer("rb_set", interval.rb_set)
        .integer("start_us", interval.start_us)
        .integer("end_us", interval.end_us)
        .number("power_dbm", interval.power_dbm)
        .finish();
}

pmt::pmt_t to_pdu(const sync::event& event)
{
    return pdu_writer()
        .word("event", event.what == sync::event::kind::lock ? "lock" : "loss")
        .integer("slot", event.state.slot)
        .integer("sample", event.state.sample)
        .number("cfo_hz", event.state.cfo_hz)
        .number("clock_ppm", event.state.clock_ppm)
        .finish();
}

std::string metadata_as_json(const pmt::pmt_t& pdu)
{
    json_object line;
    for (pmt::pmt_t rest = pmt::car(pdu); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const std::string key = pmt::symbol_to_string(pmt::caar(rest));
        const pmt::pmt_t value = pmt::cdar(rest);
        if (pmt::is_integer(value))
            line.add(key, pmt::to_long(value));
        else if (pmt::is_real(value))
            line.add(key, pmt::to_double(value), 3);
        else if (pmt::is_u32vector(value))
            line.add(key, pmt::u32vector_elements(value));
        else if (pmt::is_symbol(value))
            line.add(key, pmt::symbol_to_string(value));
        if (key == "clear" && !pmt::dict_has_key(pmt::car(pdu), pmt::intern("rb_set")))
            line.add_json("rb_set", "null");
    }
    return line.text();
}

} // namespace gr::nru
