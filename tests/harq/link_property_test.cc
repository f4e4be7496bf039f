// Seeded random set-ups: every codebook, with cells, variants, policies and uplinks drawn at
// random.
#include "harq/config_reader.h"
#include "harq/dci_fields.h"

#include "common/checks.h"
#include "link_fixture.h"

#include <fmt/format.h>

#include <map>
#include <set>

namespace gr::nru::harq::test {
namespace {

constexpr unsigned set_ups = 400;
constexpr slot_index slots = 400;

struct set_up {
    std::string yaml;
    link_config config;
    uplink_plan plan;
};

const char* pick(random_stream& random, std::initializer_list<const char*> words)
{
    return words.begin()[random.below(words.size())];
}

std::string draw_yaml(random_stream& random)
{
    std::string yaml = "cells:\n";
    const auto add = [&](const char* key, std::initializer_list<const char*> values) {
        yaml += fmt::format("{}: {}\n", key, pick(random, values));
    };
    for (unsigned cell = random.below(3); cell < 3; ++cell) {
        add("- harq_processes", { "3", "8", "16" });
        add("  codewords", { "1", "2" });
        add("  max_cbgs", { "0", "0", "2", "4" });
        if (random.chance(0.4))
            add("  sps", { "{period: 5, harq_processes: 2}", "{period: 8, offset: 3}" });
    }
    add("codebook", { "type1", "type2", "enhanced_type2", "enhanced_type2" });
    add("k1", { "[1]", "[1, 2, 3, 4]", "[2, 3, 8]" });
    add("tdd_pattern", { "D", "DDDU" });
    for (const char* flag : { "spatial_bundling_pucch", "spatial_bundling_pusch", "modulation_only",
                              "other_group_fields", "ul_dai_per_group" })
        add(flag, { "true", "false" });
    if (random.chance(0.5)) {
        add("one_shot", { "{}", "{ndi: true}", "{cbg: true}", "{ndi: true, cbg: true}" });
        add("one_shot_rate", { "0", "0.3" });
    }
    for (const char* rate : { "fallback_rate", "release_rate", "untimed_rate", "group_switch_rate",
                              "preemption_rate", "tb_crc_error_rate" })
        add(rate, { "0", "0.2" });
    add("processing_slots", { "0", "2" });
    add("load", { "0.3", "1" });
    add("block_error_rate", { "0.2" });
    add("rival_pusch", { "none", "idle_dai", "no_dai" });
    add("resource_allocation", { "type0", "type1", "dynamic_switch" });
    yaml += "variants:\n";
    for (const auto& [key, values] : variant_switches())
        yaml += fmt::format("  {}: {}\n", key, values[random.below(values.size())]);
    return yaml;
}

uplink_plan draw_plan(random_stream& random)
{
    uplink_plan plan = pucch_every(1 + random.below(5), 2U << random.below(9));
    if (random.chance(0.5)) {
        const unsigned period = 1 + random.below(6);
        plan.pusch = { period, random.below(period), 1 + random.below(std::min(period, 3U)),
                       random.chance(0.2), random.chance(0.8) };
        if (random.chance(0.2))
            plan.pucch.reset();
    }
    return plan;
}

/// Runs a check on each set-up that the validators accept.
template <typename Check>
void for_all_set_ups(Check check)
{
    random_stream random(1, testing::UnitTest::GetInstance()->current_test_info()->name());
    for (unsigned done = 0; done < set_ups && !testing::Test::HasFailure();) {
        set_up drawn{ draw_yaml(random), {}, draw_plan(random) };
        try {
            drawn.config = read_link(drawn.yaml);
            validate(drawn.config, drawn.plan);
        } catch (const bad_input&) {
            continue;
        }
        SCOPED_TRACE(fmt::format("set-up {}\n{}", done++, drawn.yaml));
        check(drawn, random);
    }
}

/// A gNB and a UE with a downlink that the test controls, and a record of the UE's own results.
class witnessed_link
{
public:
    witnessed_link(const set_up& set_up, random_stream& random)
        : gnb(set_up.config, set_up.plan, random(), 1, loop::closed), d_set_up(set_up),
          d_ue(set_up.config.rrc), d_random(random)
    {
    }

    template <typename Predicate>
    const feedback& send(slot_index slot, Predicate is_missed)
    {
        for (const auto& [issued, payloads] : gnb.advance(slot).downlink) {
            if (is_missed(issued))
                continue;
            assignment dci = issued;
            for (unsigned tb = 0; tb < dci.tb_count; ++tb)
                for (unsigned block = 0; block < dci.tbs[tb].code_blocks; ++block)
                    dci.tbs[tb].decodes[block] = payloads[tb].sent[block] && d_random.chance(0.85);
            const auto made = d_ue.detect(dci);
            if (dci.tb_count > 0 || dci.kind == assignment_kind::sps_release)
                results[{ dci.cell, dci.slot }] = { std::max(dci.tb_count, 1U), made };
        }
        for (const auto& granted : gnb.advance(slot).puschs)
            d_ue.detect(granted);
        return d_ue.report(slot, d_set_up.plan.capacity);
    }

    struct outcome {
        unsigned tb_count;
        per_tb<tb_result> tbs;
    };

    scheduler gnb;
    /// By cell and slot.
    std::map<std::pair<unsigned, std::int64_t>, outcome> results;

private:
    const set_up& d_set_up;
    ue d_ue;
    random_stream& d_random;
};

void expect_exact(const config& rrc,
                  const feedback& sent,
                  const verdict& verdict,
                  const witnessed_link::outcome& truth)
{
    const bool is_bundling =
        sent.channel == channel::pucch ? rrc.spatial_bundling_pucch : rrc.spatial_bundling_pusch;
    const bool all_acked = truth.tbs[0].ack && (truth.tb_count == 1 || truth.tbs[1].ack);
    for (unsigned tb = 0; tb < truth.tb_count; ++tb) {
        const tb_result& own = truth.tbs[tb];
        const bool is_left_out = sent.is_one_shot && is_bundling && tb == 1 &&
                                 rrc.variants.one_shot_bundling == one_shot_bundling::first_tb;
        if (verdict.ack[tb]) {
            EXPECT_TRUE(own.ack);
        } else if (!is_left_out) {
            EXPECT_FALSE(is_bundling ? all_acked : own.ack);
        }
        if (verdict.failed_cbgs[tb]) {
            EXPECT_EQ(verdict.failed_cbgs[tb], first_cbgs(own.cbg_count) & ~own.cbg_acks);
        }
    }
}

TEST(harq_property, with_nothing_missed_the_gnb_recovers_the_ues_results)
{
    std::size_t checked = 0;
    for_all_set_ups([&](const set_up& set_up, random_stream& random) {
        witnessed_link link(set_up, random);
        const unsigned largest = largest_codebook(set_up.config, set_up.plan);
        for (slot_index slot = 0; slot < slots; ++slot) {
            const feedback& sent = link.send(slot, [](const assignment&) { return false; });
            ASSERT_EQ(sent.channel, link.gnb.advance(slot).expected.channel);
            ASSERT_LE(sent.bits.size(), largest);
            ASSERT_FALSE(sent.is_refused);
            if (sent.channel == channel::none || random.chance(0.3))
                continue;
            const auto verdicts = link.gnb.receive(slot, sent.bits);
            ASSERT_TRUE(verdicts);
            for (const auto& verdict : verdicts.value_or(std::vector<harq::verdict>())) {
                expect_exact(set_up.config.rrc, sent, verdict,
                             link.results.at({ verdict.cell, verdict.slot }));
                ++checked;
            }
        }
    });
    EXPECT_GT(checked, 100'000);
}

TEST(harq_property, every_pdsch_gets_a_position_of_its_own_without_gaps)
{
    for_all_set_ups([](set_up set_up, random_stream& random) {
        // These make the standard itself drop results or pad.
        set_up.config.scheduling.untimed_rate = set_up.config.scheduling.group_switch_rate = 0;
        set_up.config.scheduling.one_shot_rate = 0;
        set_up.config.rrc.variants.pusch_repetition = pusch_repetition::skip;
        witnessed_link link(set_up, random);
        for (slot_index slot = 0; slot < slots; ++slot) {
            const feedback& sent = link.send(slot, [](const assignment&) { return false; });
            const bool has_sps = std::any_of(sent.layout.begin(), sent.layout.end(),
                                             [](const auto& bit) { return bit.is_sps; });
            for (const auto& bit : sent.layout)
                ASSERT_TRUE(bit.role != bit_role::missed_dci ||
                            (has_sps && sent.channel == channel::pusch));
            for (const auto& verdict :
                 link.gnb.receive(slot, sent.bits).value_or(std::vector<harq::verdict>()))
                link.results.erase({ verdict.cell, verdict.slot });
        }
        for (const auto& unanswered : link.results)
            ASSERT_GE(unanswered.first.second, slots - 15);
    });
}

/// The DCIs to miss in a slot so that the DAIs still reveal them: never four in a row of one
/// counter, and only where a total DAI or a UL DAI follows.
class survivable_misses
{
public:
    survivable_misses(const set_up& set_up, random_stream& random)
        : d_set_up(set_up), d_random(random)
    {
    }

    bool operator()(const assignment& dci, const slot_schedule& schedule)
    {
        const config& rrc = d_set_up.config.rrc;
        if (dci.kind == assignment_kind::sps_pdsch || dci.tb_count == 0 || !dci.k1)
            return false;
        const subcodebook part = subcodebook_of(rrc, dci);
        const bool total_follows = std::any_of(
            schedule.downlink.begin(), schedule.downlink.end(), [&](const transmission& later) {
                return later.dci.cell > dci.cell && later.dci.tb_count > 0 &&
                       later.dci.kind == assignment_kind::dci && !later.dci.fallback &&
                       subcodebook_of(rrc, later.dci) == part;
            });
        // The UL DAI is only read where the UE knows that something is due.
        const bool ul_dai_follows = !rrc.is_enhanced() && !dci.one_shot &&
                                    d_set_up.plan.has_ul_dai_in(dci.slot + *dci.k1) &&
                                    d_known_slots.count(dci.slot + *dci.k1) > 0;
        unsigned& run = d_missed_in_a_row[part];
        const bool is_missed = (total_follows || ul_dai_follows) && run < 3 && d_random.chance(0.4);
        run = is_missed ? run + 1 : 0;
        if (!is_missed && !dci.fallback)
            d_known_slots.insert(dci.slot + *dci.k1);
        return is_missed;
    }

private:
    const set_up& d_set_up;
    random_stream& d_random;
    per_subcodebook<unsigned> d_missed_in_a_row{};
    std::set<std::int64_t> d_known_slots;
};

TEST(harq_property, misses_that_the_dai_reveals_keep_the_size_and_never_become_ack)
{
    std::size_t missed_positions = 0;
    for_all_set_ups([&](set_up set_up, random_stream& random) {
        // No DAI guards a Type-3 codebook, or the one-bit form of a Type-1 codebook.
        set_up.config.rrc.one_shot.reset();
        set_up.config.scheduling.after_lost_feedback =
            set_up.config.rrc.is_enhanced() ? recovery::same_nfi : recovery::retransmit;
        set_up.config.scheduling.untimed_rate = 0;
        witnessed_link link(set_up, random);
        survivable_misses misses(set_up, random);
        for (slot_index slot = 0; slot < slots; ++slot) {
            const slot_schedule& schedule = link.gnb.advance(slot);
            const feedback& sent =
                link.send(slot, [&](const assignment& dci) { return misses(dci, schedule); });
            ASSERT_EQ(sent.channel, schedule.expected.channel) << slot;
            ASSERT_EQ(sent.bits.size(), schedule.expected.bits.size()) << slot;
            if (random.chance(0.2))
                continue;
            for (const auto& verdict :
                 link.gnb.receive(slot, sent.bits).value_or(std::vector<harq::verdict>())) {
                const auto truth = link.results.find({ verdict.cell, verdict.slot });
                missed_positions += truth == link.results.end();
                for (const unsigned tb : { 0, 1 })
                    ASSERT_TRUE(!verdict.ack[tb] ||
                                (truth != link.results.end() && truth->second.tbs[tb].ack));
            }
        }
    });
    EXPECT_GT(missed_positions, 2000);
}

TEST(harq_property, under_any_loss_the_link_fits_the_uplink_and_accounts_for_every_packet)
{
    for_all_set_ups([](set_up set_up, random_stream& random) {
        set_up.config.errors.missed_dci = set_up.config.errors.missed_grant = 0.15;
        link link(set_up.config, set_up.plan, random(), 1,
                  random.chance(0.7) ? loop::closed : loop::open);

        const bool crosses_epoch = random.chance(0.05);
        std::uint64_t halfway = 0;
        for (slot_index slot = 0; slot <= (crosses_epoch ? epoch_slots : slots); ++slot) {
            run_slot(link, slot, random.chance(0.3));
            ASSERT_LE(link.send(slot).bits.size(), set_up.plan.capacity);
            ASSERT_LE(link.schedule().expected.bits.size(), set_up.plan.capacity);
            if (slot == slots / 2)
                halfway = link.statistics().packets;
        }
        const link_statistics& counts = link.statistics();
        EXPECT_GT(counts.packets, halfway) << "the scheduler has stalled";
        const auto settled =
            counts.delivered_packets + counts.lost_packets + counts.abandoned_packets;
        const auto most_in_flight = set_up.config.rrc.cells.size() * (crosses_epoch ? 2 : 32);
        EXPECT_LE(settled, counts.packets);
        EXPECT_GE(settled + most_in_flight, counts.packets);
    });
}

} // namespace
} // namespace gr::nru::harq::test
