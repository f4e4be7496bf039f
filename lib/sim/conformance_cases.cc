#include "sim/conformance_cases.h"

#include "carrier/carrier.h"
#include "support/error.h"
#include "support/text.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace gr::nru::sim {
namespace {

constexpr requirement throughput = { "throughput", 0.7, 4'000 };
constexpr requirement cg_uci_bler = { "cg_uci_bler", 0.01, 16'000 };
constexpr requirement ack_missed = { "ack_missed", 0.01, 40'000 };
constexpr requirement nack_to_ack = { "nack_to_ack", 0.001, 200'000 };
constexpr requirement bler = { "bler", 0.01, 40'000 };

constexpr auto tdla30_10 = "model: tdla30, doppler_hz: 10";
constexpr auto tdlc300_100 = "model: tdlc300, doppler_hz: 100";

/// At 15 and at 30 kHz.
using snr_pair = std::array<double, 2>;

/// A test at both spacings.
struct row {
    /// The table for 15 kHz. That for 30 kHz is the next.
    const char* table;
    const char* description;
    requirement asked;
    snr_pair required_snr_db;
    std::optional<snr_pair> target_snr_db;
    const char* channel;
    /// TOP is the first PRB of a second hop that ends with the carrier.
    const char* ue;
    unsigned prbs = 1;
};

// The cell's identity is 0, which gives the hopping and scrambling identities that the tests name.
// clang-format off
const row rows[] = {
    // MCS 20 is the reference channel G-FR1-A5-15 and -16.
    { "8.2.10.2-1", "interlaced PUSCH, type A", throughput, { 12.3, 12.2 }, { { 10.3, 10.2 } }, tdla30_10,
      "pusch: {interlaces: [0], mapping_type: a, mcs: 20, max_transmissions: 4}" },
    { "8.2.10.2-3", "interlaced PUSCH, type B", throughput, { 12.3, 12.2 }, { { 10.3, 10.2 } }, tdla30_10,
      "pusch: {interlaces: [0], mapping_type: b, mcs: 20, max_transmissions: 4}" },
    { "8.2.11.2-1", "CG-UCI on interlaced PUSCH, type A", cg_uci_bler, { 4.6, 4.7 }, { { 2.6, 2.7 } }, tdla30_10,
      "pusch: {interlaces: [0], mapping_type: a, mcs: 20, configured_grant: true,"
      " cot_sharing_bits: 11, cg_uci_beta_offset: 8}" },
    { "8.2.11.2-3", "CG-UCI on interlaced PUSCH, type B", cg_uci_bler, { 4.6, 5.0 }, { { 2.6, 2.7 } }, tdla30_10,
      "pusch: {interlaces: [0], mapping_type: b, mcs: 20, configured_grant: true,"
      " cot_sharing_bits: 11, cg_uci_beta_offset: 8}" },

    { "8.3.2.2-1", "format 0, 1 symbol", ack_missed, { 9.3, 9.8 }, {}, tdlc300_100,
      "pucch: {format: 0, start_symbol: 13, symbols: 1, starting_prb: 0}, uci: {payload: '1'}" },
    { "8.3.2.2-1", "format 0, 2 symbols", ack_missed, { 3.3, 3.6 }, {}, tdlc300_100,
      "pucch: {format: 0, start_symbol: 12, symbols: 2, starting_prb: 0, second_hop_prb: TOP},"
      " uci: {payload: '1'}" },
    { "8.3.3.1.2-1", "format 1", nack_to_ack, { -3.6, -3.3 }, {}, tdlc300_100,
      "pucch: {format: 1, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP},"
      " uci: {bits: 2}" },
    { "8.3.3.2.2-1", "format 1", ack_missed, { -5.0, -4.4 }, {}, tdlc300_100,
      "pucch: {format: 1, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP},"
      " uci: {bits: 2}" },
    { "8.3.4.1.2-1", "format 2, 4 bits", ack_missed, { 5.9, 5.6 }, {}, tdlc300_100,
      "pucch: {format: 2, start_symbol: 13, symbols: 1, starting_prb: 0, prbs: 4}, uci: {bits: 4}" },
    { "8.3.4.2.2-1", "format 2, 22 bits", bler, { 1.2, 1.1 }, {}, tdlc300_100,
      "pucch: {format: 2, start_symbol: 12, symbols: 2, starting_prb: 0, prbs: 9,"
      " second_hop_prb: TOP}, uci: {bits: 22}", 9 },
    { "8.3.5.2-1", "format 3, test 1", bler, { 0.3, 0.6 }, {}, tdlc300_100,
      "pucch: {format: 3, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP},"
      " uci: {bits: 16}" },
    { "8.3.5.2-1", "format 3, test 1, additional DM-RS", bler, { -0.1, 0.3 }, {}, tdlc300_100,
      "pucch: {format: 3, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP,"
      " additional_dmrs: true}, uci: {bits: 16}" },
    { "8.3.5.2-1", "format 3, test 2", bler, { 2.0, 2.0 }, {}, tdlc300_100,
      "pucch: {format: 3, start_symbol: 0, symbols: 4, starting_prb: 0, prbs: 3,"
      " second_hop_prb: TOP}, uci: {bits: 16}", 3 },
    { "8.3.6.2-1", "format 4", bler, { 2.2, 2.8 }, {}, tdlc300_100,
      "pucch: {format: 4, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP,"
      " occ_length: 2}, uci: {bits: 22}" },
    { "8.3.6.2-1", "format 4, additional DM-RS", bler, { 1.8, 2.3 }, {}, tdlc300_100,
      "pucch: {format: 4, start_symbol: 0, symbols: 14, starting_prb: 0, second_hop_prb: TOP,"
      " occ_length: 2, additional_dmrs: true}, uci: {bits: 22}" },

    { "8.3.8.2-1", "interlaced format 0", ack_missed, { -2.8, -2.0 }, { { -5.8, -5.8 } }, tdla30_10,
      "pucch: {format: 0, start_symbol: 13, symbols: 1, interlaces: [0]}, uci: {payload: '1'}" },
    { "8.3.9.1.2-1", "interlaced format 1", nack_to_ack, { -13.8, -13.3 }, { { -15.0, -15.0 } }, tdla30_10,
      "pucch: {format: 1, start_symbol: 0, symbols: 14, interlaces: [0]}, uci: {payload: '01'}" },
    { "8.3.9.2.2-1", "interlaced format 1", ack_missed, { -14.4, -14.1 }, { { -16.6, -16.6 } }, tdla30_10,
      "pucch: {format: 1, start_symbol: 0, symbols: 14, interlaces: [0]}, uci: {payload: '01'}" },
    { "8.3.10.2-1", "interlaced format 2", bler, { 3.5, 3.9 }, { { 1.0, 1.0 } }, tdla30_10,
      "pucch: {format: 2, start_symbol: 13, symbols: 1, interlaces: [0]}, uci: {bits: 22}" },
    { "8.3.11.2-1", "interlaced format 3", ack_missed, { -6.0, -5.4 }, { { -10.2, -10.2 } }, tdla30_10,
      "pucch: {format: 3, start_symbol: 0, symbols: 4, interlaces: [0]}, uci: {payload: '1111'}" },
};
// clang-format on

/// `column` is 0 for 15 kHz and 1 for 30 kHz.
conformance_case make_case(const row& row, unsigned column)
{
    conformance_case made;
    made.table = row.table;
    made.table.back() += column;
    made.clause = made.table.substr(0, made.table.find('.', std::string_view("8.3.").size()));
    made.scs_khz = 15 << column;
    made.description = row.description;
    made.asked = row.asked;
    made.required_snr_db = row.required_snr_db[column];
    if (row.target_snr_db)
        made.target_snr_db = (*row.target_snr_db)[column];

    const unsigned top = make_carrier(made.scs_khz, 20).n_prb - row.prbs;
    made.trial = fmt::format(
        "carrier: {{scs_khz: {}, bandwidth_mhz: 20, cell_id: 0}}\n"
        "ues: [{{rnti: 1, {}}}]\n"
        "channel: {{{}, antennas: 2, snr_db: {}}}\n",
        made.scs_khz, boost::replace_all_copy(std::string(row.ue), "TOP", std::to_string(top)),
        row.channel, row.required_snr_db[column]);
    return made;
}

std::vector<conformance_case> make_cases()
{
    std::vector<conformance_case> pusch;
    std::vector<conformance_case> silence;
    std::vector<conformance_case> pucch;
    for (const row& row : rows)
        for (const unsigned column : { 0, 1 }) {
            const conformance_case made = make_case(row, column);
            const bool is_pusch = made.clause.rfind("8.2.", 0) == 0;
            (is_pusch ? pusch : pucch).push_back(made);
            // NACK to ACK has the set-up of the test after it.
            if (!is_pusch && std::string_view(row.asked.rate) != nack_to_ack.rate)
                silence.push_back({ "8.3.1",
                                    "8.3.1.2",
                                    made.scs_khz,
                                    made.description,
                                    dtx_requirement,
                                    {},
                                    {},
                                    made.trial });
        }
    pusch.insert(pusch.end(), silence.begin(), silence.end());
    pusch.insert(pusch.end(), pucch.begin(), pucch.end());
    return pusch;
}

bool matches(const conformance_case& test, const std::string& part)
{
    if (part.find('.') != std::string::npos) {
        // 8.3.1 is not the start of 8.3.10.
        const std::string table = test.table + ".";
        return table.rfind(part + ".", 0) == 0 || table.rfind(part + "-", 0) == 0;
    }
    const std::string words =
        fmt::format("{} {} kHz {}", test.description, test.scs_khz, test.asked.rate);
    return lower_case(words).find(lower_case(part)) != std::string::npos;
}

} // namespace

const std::vector<conformance_case>& conformance_cases()
{
    static const std::vector<conformance_case> all = make_cases();
    return all;
}

std::vector<conformance_case> select_cases(std::string_view text)
{
    std::vector<std::string> parts;
    boost::split(parts, text, [](char letter) { return letter == ','; });
    std::vector<conformance_case> chosen;
    for (const auto& test : conformance_cases())
        if (std::all_of(parts.begin(), parts.end(),
                        [&](const auto& part) { return matches(test, boost::trim_copy(part)); }))
            chosen.push_back(test);
    if (chosen.empty())
        throw bad_input(fmt::format(
            "--only: no test matches \"{}\"; expected a clause (8.2.10, 8.2.11, 8.3.1 to 8.3.6, "
            "8.3.8 to 8.3.11), or words such as \"interlaced format 2, 30 kHz\"",
            excerpt(text)));
    return chosen;
}

} // namespace gr::nru::sim
