#include "trial/result.h"

#include "support/json_object.h"

namespace gr::nru {
namespace {

void add_uci(json_object& line,
             const std::string& key,
             const std::optional<pusch::uci_reception>& uci)
{
    if (uci)
        line.add(key + "_status", to_string(uci->status)).add(key, to_text(uci->bits));
}

void add_grant(json_object& line, const pusch::grant& grant)
{
    line.add("harq_process", grant.process).add("rv", grant.rv);
}

} // namespace

const bit_vector* occasion_result::harq_ack() const
{
    if (!pusch)
        return status == reception_status::ok ? &message.bits : nullptr;
    return pusch->harq_ack && pusch->harq_ack->status == reception_status::ok
               ? &pusch->harq_ack->bits
               : nullptr;
}

std::string to_hex(const bit_vector& bits)
{
    std::string digits(divide_up(bits.size(), 4), '\0');
    for (std::size_t i = 0; i < bits.size(); ++i)
        digits[i / 4] |= bits[i] << (3 - i % 4);
    for (char& digit : digits)
        digit = "0123456789abcdef"[static_cast<unsigned char>(digit)];
    return digits;
}

std::string to_json(const occasion_result& result)
{
    json_object line;
    line.add("slot", result.slot)
        .add("rnti", result.rnti)
        .add("channel", to_string(result.channel()))
        .add("status", to_string(result.status))
        .add("bits", to_text(result.message.bits))
        .add("sr", result.message.sr)
        .add("rb_set", result.rb_set);
    const auto& measured = result.measured;
    const std::optional<double> none;
    line.add("snr_db", measured ? measured->snr_db : none, 1)
        .add("timing_us", measured ? measured->timing_us : none, 3)
        .add("cfo_hz", measured && measured->cfo_hz ? *measured->cfo_hz : none, 1);
    if (const auto& pusch = result.pusch) {
        add_grant(line, pusch->grant);
        std::string decoded;
        for (unsigned group = 0; group < pusch->cbgs; ++group)
            decoded += pusch->outcome.decoded[group] ? '1' : '0';
        line.add("start_symbol", measured ? std::optional(result.first_symbol) : std::nullopt)
            .add("cbgs", decoded);
        add_uci(line, "harq_ack", pusch->harq_ack);
        add_uci(line, "cg_uci", pusch->cg_uci);
        line.add("tb", to_hex(pusch->transport_block));
    }
    return line.text();
}

std::string to_json(const uplink& sent, channel_kind channel, const bit_vector& transport_block)
{
    const pucch::uci uci = sent.uci_on(channel);
    json_object line;
    line.add("slot", sent.slot)
        .add("rnti", sent.rnti)
        .add("channel", to_string(channel))
        .add("bits", to_text(uci.bits))
        .add("sr", uci.sr)
        .add("sent", sent.on(channel).is_sent());
    if (channel == channel_kind::pusch) {
        add_grant(line, sent.grant);
        line.add("tb", to_hex(transport_block));
    }
    return line.text();
}

} // namespace gr::nru
