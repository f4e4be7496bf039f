#include "common/checks.h"
#include "link_fixture.h"

#include <fmt/core.h>

namespace gr::nru::harq::test {
namespace {

using nru::test::refusal;
using testing::HasSubstr;

const std::string busy_link = "{codebook: enhanced_type2, missed_dci: 0.05, one_shot: {ndi: true}, "
                              "cells: [{max_cbgs: 4, sps: {period: 7}}, {codewords: 2}]}";

/// All that one end can see of a slot's schedule.
std::string fingerprint(const slot_schedule& schedule)
{
    std::string text = to_text(schedule.expected.bits);
    for (const auto& [dci, payloads] : schedule.downlink)
        text += fmt::format(" {}:{}:{}:{}:{}", dci.cell, dci.process, dci.c_dai, dci.group,
                            dci.cbgti.value_or(0));
    return text;
}

TEST(harq_link, defaults_deliver_every_packet_without_waste)
{
    for (const std::string codebook : { "type1", "type2", "enhanced_type2" }) {
        const auto counts = run(read_link("codebook: " + codebook), pucch_every(2), 0);
        EXPECT_GT(counts.delivered_packets, 2500);
        EXPECT_GT(counts.retransmissions, 100);
        EXPECT_EQ(counts.size_mismatches + counts.needless_retransmissions + counts.lost_packets,
                  0);
        EXPECT_EQ(counts.codebooks_received, counts.codebooks_expected);
        EXPECT_NEAR(counts.mean_feedback_delay(), 1.5, 0.05);
    }
}

TEST(harq_link, feedback_that_lbt_withheld_is_recovered_instead_of_resent)
{
    const auto waste = [](const std::string& keys) {
        const auto counts =
            run(read_link("{cells: [{harq_processes: 16}], " + keys + "}"), pucch_every(4), 0.2);
        EXPECT_GT(counts.codebooks_withheld, 150);
        return counts.needless_retransmissions;
    };
    const auto plain = waste("codebook: type2");
    EXPECT_GT(plain, 400);
    EXPECT_LT(waste("codebook: enhanced_type2"), plain / 10);
    EXPECT_LT(waste("codebook: type2, one_shot: {}"), plain / 10);
    EXPECT_GT(waste("codebook: enhanced_type2, after_lost_feedback: retransmit"), plain / 2);
}

TEST(harq_link, one_shot_recovers_feedback_that_was_sent_and_lost_only_with_the_ndi)
{
    const auto false_nacks = [](const std::string& yaml) {
        link link(read_link(yaml), pucch_every(4), 1, 1, loop::closed);
        for (slot_index slot = 0; slot < 2000; ++slot)
            if (const bit_vector bits = link.send(slot).bits; slot % 20 != 3)
                link.receive(slot, bits);
        return link.statistics().false_nacks;
    };
    EXPECT_GT(false_nacks("one_shot: {}"), 100);
    EXPECT_EQ(false_nacks("one_shot: {ndi: true}"), 0);
}

TEST(harq_link, a_missed_last_dci_breaks_the_size_unless_a_ul_dai_follows)
{
    const link_config config = read_link("missed_dci: 0.05");
    uplink_plan plan = pucch_every(3);
    EXPECT_NEAR(run(config, plan, 0).size_mismatches, 4000 * 0.05 / 3, 25);
    plan.pusch = { 3, 2 };
    EXPECT_EQ(run(config, plan, 0).size_mismatches, 0);
}

TEST(harq_link, without_a_pucch_a_missed_grant_leaves_the_feedback_unsent)
{
    const auto counts = run(read_link("missed_grant: 0.1"), { {}, pusch_slots{ 4, 1 }, 20 }, 0);
    EXPECT_NEAR(counts.missed_grants, 100, 30);
    EXPECT_NEAR(counts.codebooks_unsendable, counts.missed_grants, 3);
    EXPECT_EQ(counts.codebooks_received + counts.codebooks_unsendable, counts.codebooks_expected);
}

TEST(harq_link, cbgs_gain_most_from_errors_that_are_not_correlated)
{
    const auto blocks_per_retransmission = [](unsigned cbgs, double correlation) {
        const auto counts =
            run(read_link(fmt::format(
                    "{{cells: [{{max_cbgs: {}}}], code_blocks: 24, error_correlation: {}}}", cbgs,
                    correlation)),
                pucch_every(2), 0);
        return static_cast<double>(counts.code_blocks_resent) / counts.retransmissions;
    };
    EXPECT_LT(blocks_per_retransmission(8, 0), blocks_per_retransmission(0, 0) / 4);
    EXPECT_GT(blocks_per_retransmission(8, 1), blocks_per_retransmission(0, 1) * 0.8);
}

TEST(harq_link, a_modulation_only_retransmission_cannot_replace_a_missed_dci)
{
    EXPECT_LT(run(read_link("missed_dci: 0.05"), pucch_every(2), 0).lost_packets, 5);
    EXPECT_GT(
        run(read_link("{missed_dci: 0.05, modulation_only: true}"), pucch_every(2), 0).lost_packets,
        50);
}

TEST(harq_link, variants_move_the_figure_that_they_are_about)
{
    struct study {
        std::string keys;
        std::string variant;
        std::uint64_t link_statistics::*figure;
        bool grows;
    };
    using s = link_statistics;
    const std::string cbg = "cells: [{max_cbgs: 4, codewords: 2}]";
    const std::string groups = "codebook: enhanced_type2, ";
    const std::string type3 = "one_shot: {}, one_shot_rate: 0.5, ";
    const std::vector<study> studies = {
        { groups + "cells: [{sps: {period: 3}}]", "sps_position: per_group", &s::bits_spent, true },
        { groups + "group_switch_rate: 0.5", "both_groups: same_slot", &s::feedback_delay_sum,
          false },
        { groups + cbg, "other_dai_cbg: separate", &s::dci_bits, true },
        { type3 + "spatial_bundling_pucch: true, " + cbg, "one_shot_bundling: with_ndi",
          &s::bits_spent, false },
        { type3 + "release_rate: 0.2, cells: [{sps: {period: 9}}]", "one_shot_release: appended",
          &s::releases_acknowledged, true },
        { type3 + "processing_slots: 2", "one_shot_unready: refused", &s::packets, false },
        { "fallback_rate: 0.5, " + cbg, "fallback_dai: shared", &s::bits_spent, true },
        { "preemption_rate: 0.3, " + cbg, "cbg_signalling: cbgfi_in_ndi", &s::code_blocks_resent,
          true },
        { cbg, "cbg_signalling: one_bit", &s::dci_bits, false },
        { cbg, "cbg_signalling: ndi_in_cbgti", &s::dci_bits, false },
        { cbg, "cbgti_split: shared", &s::bits_spent, false },
        { "block_error_rate: 0.2, " + cbg, "cbgti_split: common", &s::code_blocks_resent, true },
        { "tb_crc_error_rate: 0.02, " + cbg, "tb_crc_failure: ack_cbgs", &s::lost_packets, true },
    };
    for (const auto& [keys, variant, figure, grows] : studies) {
        const auto standard = run(read_link("{" + keys + "}"), pucch_every(4), 0.1).*figure;
        const auto varied =
            run(read_link("{" + keys + ", variants: {" + variant + "}}"), pucch_every(4), 0.1).*
            figure;
        EXPECT_GT(grows ? varied : standard, (grows ? standard : varied) * 1.02) << variant;
    }
}

TEST(harq_link, cbg_bundling_lets_more_pdschs_share_a_small_pucch)
{
    const auto packets = [](const std::string& bundling) {
        return run(read_link("{cells: [{max_cbgs: 8}], variants: {cbg_bundling: " + bundling +
                             "}}"),
                   pucch_every(4, 11), 0)
            .packets;
    };
    EXPECT_GT(packets("over_capacity"), 2 * packets("never"));
}

TEST(harq_link, a_rival_pusch_tells_the_selection_rules_apart)
{
    const auto mismatches = [](const std::string& rival, const std::string& rule) {
        const std::string yaml = "{missed_dci: 0.1, rival_pusch: " + rival +
                                 ", variants: {pusch_without_pucch: " + rule + "}}";
        return run(read_link(yaml), { pucch_slots(), pusch_slots(), 20 }, 0).channel_mismatches;
    };
    EXPECT_EQ(mismatches("idle_dai", "exclude_first"), 0);
    EXPECT_GT(mismatches("idle_dai", "select_first"), 100);
    EXPECT_GT(mismatches("no_dai", "exclude_first"), 100);
    EXPECT_EQ(mismatches("no_dai", "dai_only"), 0);
}

TEST(harq_scheduler, replicas_agree_whether_feedback_comes_at_once_or_as_late_as_it_may)
{
    const link_config config = read_link(busy_link);
    link prompt(config, pucch_every(1), 3, 9, loop::closed);
    link late(config, pucch_every(1), 3, 9, loop::closed);
    scheduler receiver(config, pucch_every(1), 3, 9, loop::closed);
    random_stream lbt(1, "lbt");
    std::vector<std::optional<bit_vector>> received;
    for (slot_index slot = 0; slot < epoch_slots + 100; ++slot) {
        const bool is_withheld = lbt.chance(0.2);
        received.push_back(run_slot(prompt, slot, is_withheld));
        if (slot >= feedback_delay)
            late.receive(slot - feedback_delay, received[slot - feedback_delay]);
        ASSERT_EQ(late.send(slot).bits, prompt.send(slot).bits) << slot;
        late.conclude(slot, is_withheld);
        ASSERT_EQ(fingerprint(receiver.advance(slot)), fingerprint(prompt.schedule())) << slot;
        receiver.receive(slot, received.back());
    }
    EXPECT_THROW(receiver.receive(epoch_slots + 99 - feedback_delay, {}), std::logic_error);
    EXPECT_THROW(receiver.advance(5), std::logic_error);
}

TEST(harq_scheduler, in_open_loop_the_ends_agree_from_any_slot_and_after_any_jump)
{
    const link_config config = read_link(busy_link);
    const slot_index start = (slot_index{ 1 } << 48) / epoch_slots * epoch_slots - 300;
    link ue_end(config, pucch_every(3), 3, 9, loop::open);
    std::vector<std::string> schedules;
    std::vector<bit_vector> sent;
    for (slot_index slot = start; slot < start + 600; ++slot) {
        run_slot(ue_end, slot, false);
        schedules.push_back(fingerprint(ue_end.schedule()));
        sent.push_back(ue_end.send(slot).bits);
    }
    EXPECT_LT(ue_end.statistics().dcis, 1300) << "catching up is not counted";

    link gnb_end(config, pucch_every(3), 3, 9, loop::open);
    gnb_end.send(17);
    for (const unsigned first : { 100, 280, 500, 310 }) {
        for (unsigned offset = first; offset < first + 50; ++offset) {
            ASSERT_EQ(gnb_end.send(start + offset).bits, sent[offset]);
            ASSERT_EQ(fingerprint(gnb_end.schedule()), schedules[offset]);
        }
    }
}

TEST(harq_scheduler, in_open_loop_the_received_feedback_is_still_scored)
{
    const link_config config = read_link("{assumed_loss_rate: 0, block_error_rate: 0}");
    const auto counts = run(config, pucch_every(2), 0.25, 4000, loop::open);
    EXPECT_EQ(counts.retransmissions, 0);
    EXPECT_NEAR(counts.needless_retransmissions, 0.25 * counts.packets, 0.04 * counts.packets);
}

TEST(harq_scheduler, seed_and_rnti_each_change_the_schedule)
{
    const auto schedule = [](std::uint64_t seed, unsigned rnti) {
        scheduler gnb(read_link(busy_link), pucch_every(2), seed, rnti, loop::open);
        std::string text;
        for (slot_index slot = 0; slot < 50; ++slot)
            text += fingerprint(gnb.advance(slot));
        return text;
    };
    EXPECT_NE(schedule(1, 1), schedule(2, 1));
    EXPECT_NE(schedule(1, 1), schedule(1, 2));
}

TEST(harq_link_config, largest_codebook_follows_the_configuration)
{
    EXPECT_EQ(largest_codebook(read_link("cells: [{}, {codewords: 2}]"), pucch_every(5)), 20);
    EXPECT_EQ(largest_codebook(read_link("cells: [{}, {codewords: 2}]"), pucch_every(5, 11)), 11);
    EXPECT_EQ(largest_codebook(read_link("one_shot: {ndi: true}"), pucch_every(1)), 16);
    EXPECT_EQ(largest_codebook(read_link("{codebook: type1, tdd_pattern: DDDUU}"), pucch_every(5)),
              3);
}

TEST(harq_link_config, what_cannot_be_scheduled_is_refused)
{
    const auto check = [](const std::string& yaml, unsigned capacity = 200) {
        return refusal([&] { validate(read_link(yaml), pucch_every(4, capacity)); });
    };
    EXPECT_EQ(check("codebook: type2", 1), "accepted");
    EXPECT_THAT(check("codebook: type1", 2), HasSubstr("k1: the Type-1 codebook has 4 bits"));
    EXPECT_THAT(check("one_shot: {}", 7), HasSubstr("one_shot: the Type-3 codebook has 8 bits"));
    EXPECT_THAT(check("cells: [{max_cbgs: 4}]", 2), HasSubstr("cells: the feedback on one PDSCH"));
    EXPECT_THAT(check("{codebook: type1, k1: [4], tdd_pattern: DDDU}"), HasSubstr("k1: no K1"));
    EXPECT_THAT(check("after_lost_feedback: same_nfi"), HasSubstr("expected retransmit"));
    EXPECT_THAT(check("one_shot_rate: 1"), HasSubstr("needs the Type-3 codebook"));
    EXPECT_THAT(check("missed_dcis: 0.1"), HasSubstr("did you mean missed_dci?"));
    EXPECT_THAT(check("load: 1.5"), HasSubstr("load: 1.5 is not allowed"));
}

} // namespace
} // namespace gr::nru::harq::test
