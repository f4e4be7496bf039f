// Each rule of the codebooks where it meets another, on the smallest script that shows it.
#include "harq/script.h"

#include "common/checks.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gr::nru::harq {
namespace {

using test::refusal;
using testing::HasSubstr;

/// Events are given as "dci slot: 0, k1: 1"; a bare number is a feedback event.
std::vector<nlohmann::json> replay(const std::string& harq, const std::vector<std::string>& events)
{
    std::string yaml = "harq: {" + harq + "}\nevents:\n";
    for (const auto& event : events) {
        const auto space = event.find(' ');
        yaml += space == std::string::npos
                    ? fmt::format("- feedback: {{slot: {}}}\n", event)
                    : fmt::format("- {}: {{{}}}\n", event.substr(0, space), event.substr(space));
    }
    std::vector<nlohmann::json> lines;
    replay_script(parse_script(yaml, "s"), true,
                  [&](std::string_view line) { lines.push_back(nlohmann::json::parse(line)); });
    return lines;
}

/// The bits of each line, with "-" for none.
std::string bits(const std::string& harq, const std::vector<std::string>& events)
{
    std::vector<std::string> words;
    for (const auto& line : replay(harq, events)) {
        EXPECT_EQ(line["explain"].size(), line["bits"].get<std::string>().size());
        words.push_back(line["channel"] == "none" ? "-" : line["bits"]);
    }
    return fmt::to_string(fmt::join(words, " "));
}

std::string with(const std::string& harq, const std::string& variants)
{
    return harq + ", variants: {" + variants + "}";
}

const std::string type2 = "codebook: type2";
const std::string enhanced = "codebook: enhanced_type2";
const std::string cbg_cell = "codebook: type2, cells: [{max_cbgs: 2, sps: {period: 1}}]";

TEST(harq_soft_buffer, good_blocks_stay_good_until_the_data_is_new)
{
    const auto after = [](const std::string& keys) {
        return bits(type2, { "dci slot: 0, k1: 1, ndi: [0], decoded: [AN]",
                             "dci slot: 2, k1: 1, " + keys, "3" });
    };
    EXPECT_EQ(after("ndi: [0], decoded: [NA]"), "1");
    EXPECT_EQ(after("ndi: [0], fallback: true, decoded: [NA]"), "1");
    EXPECT_EQ(after("ndi: [1], decoded: [NA]"), "0");
    EXPECT_EQ(after("decoded: [NA]"), "0");
    EXPECT_EQ(after("ndi: [0], decoded: [NAA]"), "0");
    EXPECT_EQ(after("ndi: [0], harq_process: 1, decoded: [NA]"), "0");
}

TEST(harq_soft_buffer, new_data_ignores_the_cbgti)
{
    const std::string dci = "dci slot: 2, k1: 1, ndi: [0], cbgti: '00', decoded: [NA]";
    EXPECT_EQ(bits(cbg_cell, { dci, "3" }), "01");
    EXPECT_EQ(bits(cbg_cell, { "sps_pdsch slot: 0, k1: 1, decoded: [AN]", dci, "3" }), "01");
    EXPECT_EQ(bits(cbg_cell, { "dci slot: 0, k1: 1, decoded: [AA!]", dci, "3" }), "01");
    EXPECT_EQ(bits(cbg_cell, { "dci slot: 0, k1: 1, decoded: [AN!]", dci, "3" }), "10");
}

TEST(harq_soft_buffer, mixed_cbgti_keeps_the_ndi_and_always_applies)
{
    const std::string harq = with("codebook: type2, one_shot: {ndi: true, cbg: true}, "
                                  "cells: [{harq_processes: 1, max_cbgs: 2}]",
                                  "cbg_signalling: ndi_in_cbgti");
    const std::string keys = "k1: 1, one_shot: true, decoded: [AA], ";
    EXPECT_EQ(bits(harq, { "dci slot: 0, " + keys + "cbgfi: 1, cbgti: '01'", "1",
                           "dci slot: 1, " + keys + "cbgfi: 1, cbgti: '11'", "2",
                           "dci slot: 2, " + keys + "ndi: [0], cbgti: '11'", "3" }),
              "010 111 110");
}

TEST(harq_type1, candidates_reach_before_slot_0_and_skip_inapplicable_k1)
{
    EXPECT_EQ(bits("codebook: type1, k1: [3, -1, 1, 2, 1], tdd_pattern: DDU",
                   { "dci slot: 0, k1: 1, decoded: [A]", "1" }),
              "01");
    EXPECT_EQ(bits("codebook: type1, k1: [1, 2]", { "dci slot: 0, k1: -1, decoded: [A]",
                                                    "dci slot: 1, k1: 1, decoded: [A]", "2" }),
              "01");
}

TEST(harq_type1, bare_results)
{
    const std::string harq =
        "codebook: type1, k1: [1, 2], cells: [{sps: {period: 1}}, {sps: {period: 1}}]";
    EXPECT_EQ(bits(harq, { "sps_release slot: 0, cell: 1, k1: 2", "2" }), "1");
    EXPECT_EQ(bits(harq, { "sps_pdsch slot: 0, cell: 1, k1: 2, decoded: [N]",
                           "sps_pdsch slot: 1, k1: 1, decoded: [A]",
                           "pusch slot: 2, id: 1, ul_dai: 0", "2" }),
              "10");
    EXPECT_EQ(bits(harq, { "sps_pdsch slot: 0, k1: 2, decoded: [A]",
                           "dci slot: 1, k1: 1, fallback: true, decoded: [A]", "2" }),
              "1100");
    EXPECT_EQ(bits(harq, { "dci slot: 0, k1: 2, fallback: true, decoded: [A]",
                           "dci slot: 1, k1: 2, decoded: [A]", "2" }),
              "1");
}

TEST(harq_type1, tb_results_on_a_cbg_cell)
{
    const std::vector<std::string> events = {
        "dci slot: 0, k1: 1, fallback: true, c_dai: 2, decoded: [A]", "1"
    };
    const std::string cell = "codebook: type1, cells: [{max_cbgs: 2, codewords: 2}], ";
    EXPECT_EQ(bits(cell + "k1: [1]", events), "1");
    EXPECT_EQ(bits(cell + "k1: [1, 2], tdd_pattern: DU", events), "1");
    EXPECT_EQ(bits(cell + "k1: [1, 2]", events), "00001100");
    EXPECT_EQ(bits(with(cell + "k1: [1, 2]", "cbg_order: by_cbg"), events), "00001010");
    EXPECT_EQ(bits(with(cell + "k1: [1, 2]", "cbgti_split: shared"), events), "0011");
    EXPECT_EQ(bits(cell + "k1: [1, 2], spatial_bundling_pucch: true", events), "01");
}

TEST(harq_type2, dcis_of_a_slot_count_in_the_order_of_their_cells)
{
    EXPECT_EQ(
        bits(type2 + ", cells: [{}, {}]", { "dci slot: 0, cell: 1, k1: 1, c_dai: 2, decoded: [N]",
                                            "dci slot: 0, k1: 1, decoded: [A]", "1" }),
        "10");
}

TEST(harq_type2, a_total_dai_ends_with_its_slot_and_its_subcodebook)
{
    const std::string harq = type2 + ", cells: [{}, {max_cbgs: 2}]";
    const std::string first = "dci slot: 0, k1: 2, t_dai: 3, decoded: [A]";
    EXPECT_EQ(
        bits(harq, { first, "dci slot: 1, k1: 1, c_dai: 2, fallback: true, decoded: [A]", "2" }),
        "11");
    EXPECT_EQ(bits(harq, { first, "dci slot: 0, cell: 1, k1: 2, decoded: [NA]", "2" }), "10001");
}

TEST(harq_type2, cbg_entries_are_never_bundled_spatially_but_may_be_to_fit)
{
    const std::string harq =
        type2 +
        ", spatial_bundling_pucch: true, cells: [{max_cbgs: 2, codewords: 2}, {max_cbgs: 2}]";
    std::vector<std::string> events = { "dci slot: 0, k1: 1, decoded: [AN, AA]",
                                        "dci slot: 0, cell: 1, k1: 1, c_dai: 2, decoded: [AA]",
                                        "feedback slot: 1, max_bits: 3" };
    EXPECT_EQ(bits(harq, events), "10111100");
    EXPECT_EQ(bits(with(harq, "cbg_bundling: over_capacity"), events), "0110");
    EXPECT_EQ(bits(with(harq, "cbg_bundling: over_capacity, cbgti_split: shared"), events), "0110");
    events.insert(events.begin() + 2, "pusch slot: 1, id: 0");
    EXPECT_EQ(bits(with(harq, "cbg_bundling: over_capacity"), events), "10111100");
}

TEST(harq_type2, a_release_stays_in_the_tb_subcodebook_when_fallback_dais_are_shared)
{
    EXPECT_EQ(bits(with(cbg_cell, "fallback_dai: shared, fallback_fill: nack_pad"),
                   { "dci slot: 0, k1: 2, fallback: true, decoded: [A]",
                     "sps_release slot: 1, k1: 1", "2" }),
              "110");
}

TEST(harq_type2, an_untimed_result_is_lost_to_an_earlier_sps_report_only_without_groups)
{
    const std::vector<std::string> events = {
        "dci slot: 0, k1: -1, harq_process: 1, decoded: [A]",
        "dci slot: 1, k1: 4, c_dai: 2, harq_process: 2, decoded: [A]",
        "sps_pdsch slot: 2, k1: 1, decoded: [A]", "5"
    };
    EXPECT_EQ(bits(type2 + ", cells: [{sps: {period: 2}}]", events), "01");
    EXPECT_EQ(bits(enhanced + ", cells: [{sps: {period: 2}}]", events), "11");
}

TEST(harq_type2, a_dci_of_the_same_slot_gives_no_timing)
{
    EXPECT_EQ(bits(type2 + ", cells: [{}, {}]",
                   { "dci slot: 0, k1: -1, decoded: [A]",
                     "dci slot: 0, cell: 1, k1: 1, c_dai: 2, decoded: [A]", "1",
                     "dci slot: 2, k1: 1, c_dai: 2, decoded: [N]", "3" }),
              "01 10");
}

TEST(harq_enhanced, a_group_keeps_its_original_results_for_any_time)
{
    EXPECT_EQ(bits(enhanced,
                   { "dci slot: 0, k1: 1, nfi: 1, decoded: [A]", "dci slot: 1, k1: 1, decoded: [N]",
                     "dci slot: 300, k1: 1, fallback: true, decoded: [A]",
                     "dci slot: 600, k1: 1, group: 1, other_nfi: 0, decoded: [A]",
                     "dci slot: 900, k1: 1, c_dai: 2, ndi: [0], decoded: [A]", "901" }),
              "01");
}

TEST(harq_enhanced, dcis_after_the_last_due_one_are_disregarded)
{
    EXPECT_EQ(bits(enhanced, { "dci slot: 0, k1: 3, decoded: [A]",
                               "dci slot: 1, k1: 3, nfi: 1, decoded: [N]", "3", "4" }),
              "1 0");
}

TEST(harq_enhanced, the_other_nfi_is_a_change_even_without_a_request)
{
    EXPECT_EQ(
        bits(enhanced, { "dci slot: 0, k1: 1, decoded: [A]",
                         "dci slot: 2, k1: 1, group: 1, other_nfi: 1, other_t_dai: 1, decoded: [A]",
                         "3", "dci slot: 4, k1: 1, decoded: [N]", "5" }),
        "1 0");
}

TEST(harq_enhanced, a_later_fallback_dci_outdates_the_other_total)
{
    const std::string dci = "dci slot: 1, k1: 2, group: 1, requested_groups: 2, other_nfi: 0, "
                            "other_t_dai: 4, decoded: [N]";
    EXPECT_EQ(bits(enhanced, { dci, "3" }), "00000");
    EXPECT_EQ(bits(enhanced, { "dci slot: 0, k1: 3, fallback: true, decoded: [A]", dci, "3" }),
              "10000");
    EXPECT_EQ(bits(enhanced, { dci, "dci slot: 2, k1: 1, fallback: true, decoded: [A]", "3" }),
              "10");
}

TEST(harq_enhanced, a_fallback_dci_without_an_nfi_displaces_the_groups)
{
    EXPECT_EQ(bits(enhanced, { "dci slot: 0, k1: 2, group: 1, requested_groups: 2, decoded: [A]",
                               "dci slot: 1, k1: 1, fallback: true, decoded: [A]",
                               "pusch slot: 2, id: 0, ul_dai: [3, 1]", "2",
                               "dci slot: 3, k1: 1, c_dai: 2, decoded: [A]", "4" }),
              "100 01");
}

TEST(harq_enhanced, a_fallback_dci_joins_its_group_in_a_slot_without_feedback)
{
    EXPECT_EQ(bits(enhanced, { "dci slot: 0, k1: 2, fallback: true, decoded: [A]",
                               "dci slot: 1, k1: 1, c_dai: 2, decoded: [N]",
                               "dci slot: 4, k1: 1, c_dai: 3, decoded: [A]", "5" }),
              "101");
}

TEST(harq_enhanced, a_ul_dai_of_4)
{
    const std::string harq = enhanced + ", cells: [{max_cbgs: 2, sps: {period: 1}}]";
    const std::string grant = "pusch slot: 2, id: 0, ul_dai: 4, ul_dai_cbg: 4";
    const std::string request = "dci slot: 1, k1: 1, group: 1, requested_groups: 2, other_nfi: 0, "
                                "other_t_dai: 2, decoded: [AA]";
    EXPECT_EQ(bits(harq, { "sps_pdsch slot: 0, k1: 2, decoded: [A]", grant, "2" }), "1");
    EXPECT_EQ(bits(harq, { request, grant, "2" }), "000011");
    EXPECT_EQ(bits(harq, { "dci slot: 0, k1: 1, decoded: [NA]", request, grant, "2" }),
              "0100000011");
    EXPECT_EQ(bits(harq, { "pusch slot: 2, id: 0, ul_dai: [4, 4], ul_dai_cbg: [4, 1]", "2" }),
              "00");
}

TEST(harq_enhanced, sps_bits_follow_the_cbg_subcodebook_unless_they_are_per_group)
{
    const std::string harq = enhanced + ", cells: [{max_cbgs: 2, sps: {period: 1}}]";
    const std::vector<std::string> events = { "sps_pdsch slot: 0, k1: 2, decoded: [A]",
                                              "dci slot: 1, k1: 1, decoded: [NN]", "2",
                                              "sps_pdsch slot: 3, k1: 1, decoded: [A]", "4" };
    EXPECT_EQ(bits(harq, events), "001 1");
    EXPECT_EQ(bits(with(harq, "sps_position: per_group"), events), "100 1");
}

TEST(harq_type3, second_tb_outlives_a_pdsch_with_one)
{
    const std::vector<std::string> events = {
        "dci slot: 0, k1: 9, ndi: [0, 1], decoded: [N, A]",
        "dci slot: 1, k1: 1, one_shot: true, ndi: [1], decoded: [A]", "2"
    };
    const std::string plain = type2 + ", cells: [{harq_processes: 1, codewords: 2}], ";
    const std::string cbg = type2 + ", cells: [{harq_processes: 1, codewords: 2, max_cbgs: 2}], ";
    const std::string bundled = "spatial_bundling_pucch: true, ";
    EXPECT_EQ(bits(plain + "one_shot: {}", events), "11");
    EXPECT_EQ(bits(plain + bundled + "one_shot: {}", events), "1");
    EXPECT_EQ(bits(plain + bundled + "one_shot: {ndi: true}", events), "1111");
    EXPECT_EQ(bits(cbg + bundled + "one_shot: {}", events), "10");
    EXPECT_EQ(bits(cbg + bundled + "one_shot: {cbg: true}", events), "1010");
    EXPECT_EQ(bits(with(cbg + bundled + "one_shot: {}", "one_shot_bundling: with_ndi"), events),
              "1");
    EXPECT_EQ(bits(with(cbg + bundled + "one_shot: {cbg: true, ndi: true}",
                        "one_shot_bundling: first_tb"),
                   events),
              "101");
}

TEST(harq_type3, an_unready_pdsch_shows_the_one_before_and_stays_unreported)
{
    EXPECT_EQ(
        bits(type2 + ", one_shot: {}, processing_slots: 2, cells: [{harq_processes: 2}]",
             { "dci slot: 0, k1: 3, one_shot: true, decoded: [A]",
               "dci slot: 2, k1: 9, decoded: [N]",
               "dci slot: 3, k1: 2, one_shot: true, harq_process: 1, decoded: [A]", "3", "5" }),
        "10 01");
}

TEST(harq_type3, collects_what_type1_left_out_and_ignores_the_ul_dai)
{
    EXPECT_EQ(bits("codebook: type1, k1: [1], one_shot: {}, cells: [{harq_processes: 3, sps: "
                   "{period: 2, harq_processes: 3}}]",
                   { "dci slot: 0, k1: -1, decoded: [A]",
                     "dci slot: 1, k1: 1, harq_process: 1, decoded: [A]", "2",
                     "sps_pdsch slot: 4, k1: 1, decoded: [A]", "pusch slot: 5, id: 0",
                     "feedback slot: 5, lbt_failed: true", "dci slot: 6, k1: 1, one_shot: true",
                     "pusch slot: 7, id: 0, ul_dai: 0", "7" }),
              "1 1 101");
}

TEST(harq_type3, results_that_a_release_displaces_stay_unreported)
{
    const std::string harq = type2 + ", one_shot: {cbg: true}, cells: [{harq_processes: 1, "
                                     "max_cbgs: 2, codewords: 2, sps: {period: 4}}]";
    EXPECT_EQ(
        bits(with(harq, "one_shot_release: process_of_dci"),
             { "dci slot: 0, k1: 2, one_shot: true, decoded: [NA, AN]",
               "sps_release slot: 1, k1: 1", "2", "dci slot: 3, k1: 1, one_shot: true", "4" }),
        "1100 0110");
}

TEST(harq_channel, preference_among_puschs)
{
    const auto chosen = [](const std::string& first, const std::string& second) {
        return replay(type2 + ", cells: [{}, {}]",
                      { "dci slot: 0, k1: 1, decoded: [A]", "pusch slot: 1, id: -1, " + first,
                        "pusch slot: 1, id: 2, " + second, "1" })[0]["pusch"];
    };
    EXPECT_EQ(chosen("cell: 1", "start_symbol: 9"), 2);
    EXPECT_EQ(chosen("start_symbol: 3", "start_symbol: 2"), 2);
    EXPECT_EQ(chosen("repetition: 2", "cell: 1"), -1);
    EXPECT_EQ(chosen("configured_grant: true", "aperiodic_csi: true, overlaps_pucch: false"), -1);
}

TEST(harq_channel, without_a_pucch_a_pusch_without_dai_can_win_and_carry_nothing)
{
    EXPECT_EQ(bits(type2, { "pusch slot: 1, id: 1",
                            "pusch slot: 1, id: 2, start_symbol: 7, ul_dai: 1", "1" }),
              "-");
}

TEST(harq_script, refusals_name_the_event_and_the_key)
{
    const auto check = [](const std::string& harq, const std::string& event) {
        return refusal([&] { replay(harq, { "5", event }); });
    };
    const std::string dci = "dci slot: 5, k1: 1, ";
    EXPECT_EQ(check(type2, dci + "decoded: an!"), "accepted");
    EXPECT_THAT(check(type2, "4"), HasSubstr("s:4: events[1].feedback.slot: 4 follows slot 5"));
    EXPECT_THAT(check(type2, dci), HasSubstr("events[1].dci.decoded: this key is required"));
    EXPECT_THAT(check(type2, dci + "decoded: [A, A]"), HasSubstr("dci.decoded: a list of 2"));
    EXPECT_THAT(check(type2, dci + "decoded: [A!N]"), HasSubstr("dci.decoded[0]: \"A!N\""));
    EXPECT_THAT(check(type2, dci + "cell: 1"), HasSubstr("dci.cell: 1 is not allowed"));
    EXPECT_THAT(check(type2, dci + "harq_process: 8"), HasSubstr("dci.harq_process: 8 is not"));
    EXPECT_THAT(check(type2, dci + "cdai: 1"), HasSubstr("did you mean c_dai?"));
    EXPECT_THAT(check(cbg_cell, dci + "decoded: [A], cbgti: '011'"), HasSubstr("the field has 2"));
    EXPECT_THAT(check(type2, "pusch slot: 5, id: 1, ul_dai: 0"), HasSubstr("ul_dai: 0 is not"));
    EXPECT_THAT(check("codebook: type1, k1: [1]", "pusch slot: 5, id: 1, ul_dai: 2"),
                HasSubstr("ul_dai: 2 is not"));
    EXPECT_THAT(check("codebook: type1", "6"), HasSubstr("harq.k1: a type1 codebook needs"));
    EXPECT_THAT(check("", "6"), HasSubstr("harq.codebook: this key is required"));
    EXPECT_THAT(check(type2 + ", tdd_pattern: DSU", "6"), HasSubstr("harq.tdd_pattern: \"DSU\""));
    EXPECT_THAT(check(with(type2, "cbg_order: x"), "6"), HasSubstr("expected by_tb or by_cbg"));
    EXPECT_THAT(refusal([] { replay(type2, std::vector<std::string>(257, "0")); }),
                HasSubstr("limit of 256 events"));
}

} // namespace
} // namespace gr::nru::harq
