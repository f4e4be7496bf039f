#include "pusch/link.h"

#include <gmock/gmock.h>

namespace gr::nru::pusch::test {
namespace {

using testing::ElementsAre;

const carrier cell = make_carrier(30, 20);

/// With five interlaces the transport block has three code blocks.
harq_entity entity(const std::string& keys, harq_loop loop, slot_index first_slot = 0)
{
    return { cell, parse(cell, "fdra: 31, " + keys), loop, first_slot };
}

std::string describe(const std::optional<grant>& grant)
{
    if (!grant)
        return "-";
    return "p" + std::to_string(grant->process) + " ndi" + std::to_string(grant->ndi) + " rv" +
           std::to_string(grant->rv) + " from" + std::to_string(grant->first_slot);
}

std::vector<std::string> grants(harq_entity& entity, slot_index first, unsigned count)
{
    std::vector<std::string> all;
    for (slot_index slot = first; slot < first + count; ++slot)
        all.push_back(describe(entity.grant_for(slot)));
    return all;
}

TEST(harq_entity, an_open_loop_is_a_function_of_the_slot)
{
    auto open = entity(
        "harq_processes: 2, max_transmissions: 2, repetitions: 2, period_slots: 3, offset_slots: 1",
        harq_loop::open);
    EXPECT_EQ(describe(open.grant_for(12'000'000'008)), "p0 ndi1 rv3 from12000000001");
    open.report(1, { true, 1, 0 });
    EXPECT_THAT(grants(open, 0, 9),
                ElementsAre("-", "p0 ndi1 rv0 from1", "p0 ndi1 rv2 from1", "-", "p1 ndi1 rv0 from4",
                            "p1 ndi1 rv2 from4", "-", "p0 ndi1 rv2 from1", "p0 ndi1 rv3 from1"));
    EXPECT_EQ(describe(open.grant_for(13)), "p0 ndi0 rv0 from13");
}

TEST(harq_entity, a_configured_grant_follows_its_own_rv_sequence_and_announces_it)
{
    const std::string keys =
        "configured_grant: true, repetitions: 4, rv_sequence: [0, 3], cot_sharing_bits: 2";
    auto open = entity(keys, harq_loop::open);
    const config config = parse(cell, "fdra: 31, " + keys);
    EXPECT_EQ(to_text(cg_uci_of(config, open.grant_for(4).value())), "000100100");
    EXPECT_EQ(to_text(cg_uci_of(config, open.grant_for(35).value())), "000011000");
}

TEST(harq_entity, a_closed_loop_resends_what_failed_up_to_the_limit)
{
    auto closed = entity("harq_processes: 2, max_transmissions: 3", harq_loop::closed, 100);
    closed.report(100, { true, 1, 0 });
    closed.report(101, { true, 0, 0 });
    closed.report(103, { true, 0, 0 });
    // Slot 102 is never reported, so its redundancy version is sent again.
    EXPECT_THAT(grants(closed, 99, 9),
                ElementsAre("-", "p0 ndi1 rv0 from100", "p1 ndi1 rv0 from101",
                            "p0 ndi0 rv0 from102", "p1 ndi1 rv2 from101", "p0 ndi0 rv0 from102",
                            "p1 ndi1 rv3 from101", "p0 ndi0 rv0 from102", "p1 ndi0 rv0 from107"));
}

TEST(harq_entity, only_failed_cbgs_are_resent_and_only_those_that_were_hit_are_flushed)
{
    auto closed = entity("harq_processes: 1, max_transmissions: 4, max_cbgs: 4, flush: interfered",
                         harq_loop::closed);
    EXPECT_EQ(closed.grant_for(0).value().cbgti, 0b111);
    closed.report(0, { true, 0b001, 0b011 });
    EXPECT_FALSE(closed.grant_for(1));
    const grant second = closed.grant_for(2).value();
    EXPECT_EQ(second.cbgti, 0b110);
    EXPECT_EQ(second.flush, 0b010);
    EXPECT_EQ(second.rv, 0);
    closed.report(2, { true, 0b101, 0 });
    const grant third = closed.grant_for(4).value();
    EXPECT_EQ(third.cbgti, 0b010);
    EXPECT_EQ(third.flush, 0);
    EXPECT_EQ(third.rv, 2);
}

TEST(harq_entity, replicas_agree_however_early_they_hear_the_outcomes)
{
    const auto outcome_of = [](slot_index slot) {
        random_stream random(1, "test", slot);
        return outcome{ random.chance(0.8), random.below(8), random.below(8) };
    };
    for (const std::string keys :
         { "harq_processes: 1", "harq_processes: 2", "harq_processes: 1, repetitions: 2",
           "harq_processes: 1, repetitions: 2, period_slots: 3", "repetitions: 4" }) {
        auto late = entity("max_transmissions: 4, max_cbgs: 4, " + keys, harq_loop::closed);
        auto early = late;
        for (slot_index slot = 0; slot < 300; ++slot)
            early.report(slot, outcome_of(slot));
        for (slot_index slot = 0; slot < 300; ++slot) {
            if (slot >= 2)
                late.report(slot - 2, outcome_of(slot - 2));
            const auto a = late.grant_for(slot), b = early.grant_for(slot);
            ASSERT_EQ(describe(a), describe(b)) << keys;
            ASSERT_EQ(a.value_or(grant{}).cbgti, b.value_or(grant{}).cbgti) << keys;
        }
    }
}

} // namespace
} // namespace gr::nru::pusch::test
