#include "harq/script.h"

#include "harq/script_reader.h"
#include "harq/ue.h"
#include "support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace gr::nru::harq {
namespace {

constexpr std::size_t max_script_bytes = 64 << 20;
constexpr std::size_t max_script_values = 8'000'000;

std::string_view describe(const bit_meaning& meaning)
{
    switch (meaning.role) {
    case bit_role::tb:
        return meaning.cbg ? "TB result in a CBG position" : "TB result";
    case bit_role::bundle:
        return "AND of both TBs";
    case bit_role::cbg:
        return "CBG result";
    case bit_role::ndi:
        return "NDI";
    case bit_role::release:
        return "SPS release";
    case bit_role::missed_dci:
        return "no DCI was detected for this DAI position";
    case bit_role::no_pdsch:
        return "no PDSCH of this slot is due here";
    case bit_role::absent_tb:
        return "no second TB was scheduled";
    case bit_role::unused_cbg:
        return "the TB has fewer CBGs";
    case bit_role::after_tb_result:
        return "the TB result takes only the first CBG position";
    case bit_role::narrower_cell:
        return "another cell has more CBG bits";
    case bit_role::unused_process:
        return "the process holds no such TB";
    case bit_role::already_reported:
        break;
    }
    return "the result has been reported already";
}

std::string explain_bit(const feedback& sent, std::size_t bit)
{
    const bit_meaning& meaning = sent.layout[bit];
    std::string json = fmt::format(R"({{"bit":{},"value":{})", bit, sent.bits[bit]);
    const auto add = [&](const char* key, const auto& value) {
        if (value)
            json += fmt::format(R"(,"{}":{})", key, *value);
    };
    add("group", meaning.group);
    if (meaning.c_dai > 0)
        json += fmt::format(R"(,"c_dai":{})", meaning.c_dai);
    add("cell", meaning.cell);
    add("slot", meaning.slot);
    add("process", meaning.process);
    add("tb", meaning.tb);
    add("cbg", meaning.cbg);
    if (meaning.is_sps)
        json += R"(,"sps":true)";
    return json + fmt::format(R"(,"{}":"{}"}})", is_padding(meaning.role) ? "padding" : "meaning",
                              describe(meaning));
}

std::string to_line(const feedback_event& event, const feedback& sent, bool explain)
{
    std::string line =
        fmt::format(R"({{"slot":{},"channel":"{}")", event.slot, name_of(sent.channel));
    if (sent.channel == channel::pusch)
        line += fmt::format(R"(,"pusch":{})", sent.pusch_id);
    line += fmt::format(R"(,"bits":"{}")", to_text(sent.bits));
    if (event.lbt_failed)
        line += R"(,"lbt_failed":true)";
    if (sent.is_refused)
        line += R"(,"error":"processing_time")";
    if (explain) {
        line += fmt::format(R"(,"one_shot":{},"reason":"{}","explain":[)", sent.is_one_shot,
                            sent.reason);
        for (std::size_t bit = 0; bit < sent.bits.size(); ++bit)
            line += (bit == 0 ? "" : ",") + explain_bit(sent, bit);
        line += ']';
    }
    return line + '}';
}

} // namespace

document parse_script(std::string_view bytes, std::string name)
{
    document_limits limits;
    limits.bytes = max_script_bytes;
    // In step with the text, so that a few aliases cannot claim a long script's memory.
    limits.values = std::clamp(bytes.size(), limits.values, max_script_values);
    return document::parse(bytes, std::move(name), limits);
}

document load_script(const std::string& path)
{
    return parse_script(read_file(path, max_script_bytes), path);
}

std::vector<std::string> replay_script(const document& script,
                                       bool explain,
                                       const std::function<void(std::string_view)>& take_line)
{
    const harq::script read = read_script(script);
    ue ue(read.config);
    for (const event& next : read.events) {
        if (const auto* detected = std::get_if<assignment>(&next)) {
            ue.detect(*detected);
        } else if (const auto* granted = std::get_if<pusch>(&next)) {
            ue.detect(*granted);
        } else {
            const auto& asked = std::get<feedback_event>(next);
            take_line(to_line(asked, ue.report(asked.slot, asked.max_bits), explain));
            if (!asked.lbt_failed)
                ue.confirm_sent();
        }
    }
    return read.warnings;
}

} // namespace gr::nru::harq
