#include "radio/burst_ledger.h"
#include "radio/tuning.h"
#include "support/error.h"

#include <gmock/gmock.h>

namespace gr::nru::radio {
namespace {

using spans = std::vector<std::pair<std::int64_t, std::int64_t>>;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;

const carrier band = make_carrier(30, 20);
constexpr std::int64_t slot = 15360;

/// The bursts of a stream that is zero outside the signals. Each sample holds its own place.
spans cut(const spans& signals, unsigned max_slots, std::size_t piece)
{
    std::vector<cfloat> stream(10 * slot);
    for (const auto& [first, end] : signals)
        for (auto i = first; i < end; ++i)
            stream[i] = { 1, static_cast<float>(i) };

    burst_cutter cutter(band, max_slots);
    spans bursts;
    const auto collect = [&] {
        if (!cutter.is_complete())
            return;
        const auto [first, end] = cutter.span();
        EXPECT_TRUE(std::equal(cutter.samples().begin(), cutter.samples().end(), &stream[first]));
        bursts.emplace_back(first, end);
        cutter.release();
    };
    for (std::size_t done = 0; done < stream.size(); collect())
        done += cutter.feed(&stream[done], std::min(piece, stream.size() - done));
    cutter.close();
    collect();
    return bursts;
}

void expect_bursts(const spans& signals, unsigned max_slots, const spans& expected)
{
    for (const std::size_t piece : { 1, 100, 15360, 1000000 })
        EXPECT_EQ(cut(signals, max_slots, piece), expected) << piece << " samples at a time";
}

TEST(burst_cutter, sends_nothing_in_silence)
{
    expect_bursts({}, 8, {});
    const spans apart = { { 0, 1112 }, { 1112 + 491, 3000 }, { 10 * slot - 1096, 10 * slot } };
    expect_bursts(apart, 8, apart); // 491 samples are 16 us
}

TEST(burst_cutter, joins_what_touches_and_bears_zeros_within_a_symbol)
{
    expect_bursts({ { slot - 2192, slot }, { slot, slot + 500 }, { slot + 510, slot + 1112 } }, 8,
                  { { slot - 2192, slot + 1112 } });
}

TEST(burst_cutter, cuts_an_endless_signal_within_the_long_prefix)
{
    expect_bursts({ { 0, 7 * slot } }, 3,
                  { { 0, 3 * slot }, { 3 * slot + 16, 6 * slot }, { 6 * slot + 16, 7 * slot } });
}

TEST(burst_cutter, keeps_an_extension_with_its_slot)
{
    expect_bursts({ { slot - 300, 2 * slot } }, 1, { { slot - 300, 2 * slot } });
    EXPECT_EQ(opening_slot(band, slot - 300), 1);
    EXPECT_EQ(opening_slot(band, band.symbol_start(13)), 0);
}

TEST(burst_cutter, holds_nothing_beyond_the_last_slot_of_a_burst)
{
    const std::vector<cfloat> signal(slot, 1);
    burst_cutter cutter(band, 1);
    EXPECT_EQ(cutter.feed(signal.data(), slot), slot);
    EXPECT_TRUE(cutter.is_complete());
}

TEST(burst_cutter, ends_a_burst_where_the_slots_jump)
{
    const std::vector<cfloat> signal(slot, 1);
    burst_cutter cutter(band, 8);
    cutter.feed(signal.data(), slot);
    cutter.move_to(slot);
    EXPECT_FALSE(cutter.is_complete());
    EXPECT_EQ(cutter.frontier(), 0);
    cutter.move_to(5 * slot);
    ASSERT_TRUE(cutter.is_complete());
    EXPECT_EQ(cutter.span().end, slot);
    cutter.release();
    EXPECT_EQ(cutter.frontier(), 5 * slot);
}

/// Four bursts of 100 samples, at 1000, 2000, 3000 and 4000.
struct ledger_test : testing::Test {
    std::vector<std::pair<fault_kind, std::int64_t>> faults;
    burst_ledger ledger{ 10, [this](fault_kind kind, sample_span burst) {
                            faults.emplace_back(kind, burst.first);
                        } };

    void SetUp() override
    {
        for (const std::int64_t first : { 1000, 2000, 3000, 4000 })
            ledger.add({ first, first + 100 });
    }
};

TEST_F(ledger_test, takes_acknowledgements_that_are_a_little_off)
{
    for (const std::int64_t time : { 1095, 2100, 3400, 4101 })
        ledger.note_ack(time);
    EXPECT_THAT(faults, IsEmpty());
    EXPECT_FALSE(ledger.oldest());
}

TEST_F(ledger_test, counts_a_burst_once_though_each_of_its_packets_is_late)
{
    for (const std::int64_t time : { 1020, 1021, 1022 })
        ledger.note_late(time);
    ledger.note_ack(1100); // its last packet was in time
    EXPECT_THAT(faults, ElementsAre(Pair(fault_kind::late, 1000)));
    EXPECT_EQ(ledger.oldest(), 2000);
}

TEST_F(ledger_test, finds_the_late_bursts_though_the_report_has_the_time_of_none)
{
    ledger.note_late(2500);
    ledger.note_late(2501);
    ledger.note_ack(3100);
    EXPECT_THAT(faults, ElementsAre(Pair(fault_kind::late, 1000), Pair(fault_kind::late, 2000)));
    EXPECT_EQ(ledger.oldest(), 4000);
}

TEST_F(ledger_test, is_not_misled_by_a_burst_that_resumes)
{
    ledger.note_underflow(1050);
    ledger.note_ack(2300);
    ledger.note_late(2300);
    EXPECT_THAT(faults,
                ElementsAre(Pair(fault_kind::underflow, 1000), Pair(fault_kind::late, 2000)));
}

TEST_F(ledger_test, counts_bursts_without_a_report)
{
    ledger.note_ack(2100);
    ledger.note_underflow(std::nullopt);
    ledger.give_up();
    EXPECT_THAT(faults,
                ElementsAre(Pair(fault_kind::unconfirmed, 1000), Pair(fault_kind::underflow, 3000),
                            Pair(fault_kind::unconfirmed, 4000)));
}

TEST(tuning, picks_the_master_clock_of_each_family)
{
    EXPECT_EQ(master_clock_for("B205mini", 30.72e6), 30.72e6);
    EXPECT_EQ(master_clock_for("X310", 61.44e6), 184.32e6);
    EXPECT_EQ(master_clock_for("n310", 30.72e6), 122.88e6);
    EXPECT_EQ(master_clock_for("n320", 30.72e6), 245.76e6);
    EXPECT_EQ(master_clock_for("x410", 122.88e6), 245.76e6);
    EXPECT_FALSE(master_clock_for("usrp2", 30.72e6));
}

TEST(tuning, refuses_a_rate_that_uhd_would_pass_in_silence)
{
    EXPECT_NO_THROW(check_rate(band, 30.72e6 + 0.03));
    EXPECT_THROW(check_rate(band, 200e6 / 6.5), bad_input);
}

} // namespace
} // namespace gr::nru::radio
