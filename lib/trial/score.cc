#include "trial/score.h"

#include "support/json_object.h"

#include <algorithm>

namespace gr::nru {
namespace {

const rate_definition& definition_of(std::string_view name)
{
    const auto& all = rate_definitions();
    return *std::find_if(all.begin(), all.end(),
                         [&](const auto& rate) { return rate.name == name; });
}

std::string percent(const score& score, std::string_view name)
{
    const auto rate = rate_of(score, definition_of(name));
    return rate ? fmt::format("{:.2f} %", 100 * *rate) : "-";
}

std::optional<double> mean_feedback_delay(const score& score)
{
    if (score["verdicts"] == 0)
        return std::nullopt;
    return static_cast<double>(score["feedback_delay_sum"]) / score["verdicts"];
}

std::string notes_on(const score& score)
{
    std::string notes;
    if (score.channel == channel_kind::pusch)
        notes += fmt::format("rnti {}: PUSCH throughput {}, {} of {} transport blocks delivered\n",
                             score.rnti, percent(score, "throughput"), score["blocks_delivered"],
                             score["blocks"]);
    const auto delay = mean_feedback_delay(score);
    if (score["dcis"] > 0)
        notes += fmt::format(
            "rnti {}: HARQ packets {}, lost {}, needless retransmissions {}, size mismatches {}, "
            "feedback delay {}, bits spent {}\n",
            score.rnti, score["packets"], score["lost_packets"], score["needless_retransmissions"],
            score["size_mismatches"], delay ? fmt::format("{:.1f} slots", *delay) : "-",
            score["bits_spent"]);
    return notes;
}

} // namespace

score& score::operator+=(const score& other)
{
    for (const auto& [name, count] : other.counts)
        counts[name] =
            name == "feedback_delay_max" ? std::max(counts[name], count) : counts[name] + count;
    return *this;
}

const std::vector<rate_definition>& rate_definitions()
{
    static const std::vector<rate_definition> all = {
        { "bler", "block_errors", "sent", "sent" },
        { "ack_missed", "acks_missed", "acks_sent", "sent_with_ack" },
        { "nack_to_ack", "nacks_to_ack", "nacks_sent", "sent_with_nack" },
        { "dtx_to_ack", "silent_acks", "silent_bits", "silent_with_bits" },
        { "false_alarm", "false_alarms", "silent", "silent" },
        { "sr_missed", "srs_missed", "srs_sent", "srs_sent" },
        { "lbt_blocked", "withheld", "wanted", "wanted" },
        { "uci_bler", "uci_errors", "uci_sent", "uci_sent" },
        { "cg_uci_bler", "cg_uci_errors", "cg_uci_sent", "cg_uci_sent" },
        { "throughput", "blocks_delivered", "grants", "grants" },
        { "size_mismatch", "size_mismatches", "codebooks_expected", "codebooks_expected" },
        { "packet_loss", "lost_packets", "packets", "packets" },
        { "needless_retransmission", "needless_retransmissions", "dcis", "dcis" },
    };
    return all;
}

std::optional<double> rate_of(const score& score, const rate_definition& rate)
{
    if (score[rate.chances] == 0)
        return std::nullopt;
    return static_cast<double>(score[rate.events]) / score[rate.chances];
}

std::string to_json(const score& score)
{
    json_object line;
    line.add("rnti", score.rnti).add("channel", to_string(score.channel));
    for (const auto& rate : rate_definitions())
        if (score.counts.count(rate.chances) > 0)
            line.add(rate.name, rate_of(score, rate));
    if (const auto delay = mean_feedback_delay(score))
        line.add("feedback_delay_slots", delay, 3);
    for (const auto& [name, count] : score.counts)
        line.add(name, count);
    return line.text();
}

std::vector<std::string> to_json(const std::vector<score>& scores)
{
    std::vector<std::string> lines;
    lines.reserve(scores.size());
    for (const auto& score : scores)
        lines.push_back(to_json(score));
    return lines;
}

std::string to_table(const std::vector<score>& scores)
{
    constexpr auto layout = "{:>5}  {:<7} {:>9} {:>8} {:>8} {:>6} {:>9} {:>11} {:>12} {:>11}\n";
    std::string table = fmt::format(layout, "rnti", "channel", "occasions", "sent", "withheld",
                                    "lost", "BLER", "ACK missed", "NACK to ACK", "DTX to ACK");
    std::string notes;
    for (const auto& score : scores) {
        table += fmt::format(layout, score.rnti, to_string(score.channel), score["occasions"],
                             score["sent"], score["withheld"], score["lost"],
                             percent(score, "bler"), percent(score, "ack_missed"),
                             percent(score, "nack_to_ack"), percent(score, "dtx_to_ack"));
        notes += notes_on(score);
    }
    return table + notes;
}

} // namespace gr::nru
