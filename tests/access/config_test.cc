#include "access/timing.h"

#include "common/checks.h"

namespace gr::nru::access {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

config read(const std::string& text, const carrier& carrier = make_carrier(30, 20))
{
    return read_config(field(document::parse(text, "trial.yaml")), carrier);
}

TEST(lbt_config, reads_its_keys)
{
    EXPECT_EQ(read("{}").type, access_type::none);
    const config given = read("{type: 1, priority_class: 3, threshold_dbm: -65, lead_us: 1500.5, "
                              "full_scale_dbm: -7, multi_channel: one, frame_period_ms: 2.5}");
    EXPECT_EQ(given.type, access_type::type_1);
    EXPECT_EQ(given.priority_class, 3U);
    EXPECT_EQ(given.threshold_dbm, -65);
    EXPECT_EQ(given.full_scale_dbm, -7);
    EXPECT_EQ(given.lead, 1'500'500ns);
    EXPECT_EQ(given.multi_channel, multi_channel_access::one);
    EXPECT_EQ(given.frame_period, 2500us);
    EXPECT_TRUE(given.continue_bursts);
    EXPECT_FALSE(read("type: 2A").continue_bursts);
}

TEST(lbt_config, names_what_it_refuses)
{
    EXPECT_THAT(test::refusal([] { read("type: 2"); }), HasSubstr("2a, 2b, 2c"));
    EXPECT_THAT(test::refusal([] { read("priority_class: 5"); }), HasSubstr("1..4"));
    EXPECT_THAT(test::refusal([] { read("frame_period_ms: 3"); }),
                HasSubstr("trial.yaml:1: frame_period_ms: 3 is not allowed"));
}

TEST(lbt_config, default_threshold_follows_the_formula)
{
    EXPECT_NEAR(read("{}").threshold_dbm, -71.99, 0.01);
    EXPECT_NEAR(read("{}", make_carrier(30, 80)).threshold_dbm, -71.99, 0.01);
    EXPECT_NEAR(read("max_power_dbm: 18").threshold_dbm, -66.99, 0.01);
    EXPECT_NEAR(read("max_power_dbm: 0").threshold_dbm, -61.99, 0.01);
    EXPECT_NEAR(read("max_power_dbm: 30").threshold_dbm, -72, 0.001);
    EXPECT_NEAR(read("no_other_technology: true").threshold_dbm, -51.99, 0.01);
    // -73 dBm in a channel of 10 MHz.
    EXPECT_NEAR(read("max_power_dbm: 18", make_carrier(30, 10)).threshold_dbm, -70, 0.01);
}

TEST(cp_extension, leaves_a_gap_of_16_or_25_us_after_a_symbol)
{
    config config;
    const auto samples = [&](unsigned index, unsigned scs_khz, unsigned symbol) {
        config.cp_extension = index;
        return extension_samples(config, make_carrier(scs_khz, 20), symbol);
    };
    // At 30.72 Msps, 25 us are 768 samples and 16 us are 491.52.
    EXPECT_EQ(samples(0, 30, 12), 0U);
    EXPECT_EQ(samples(1, 30, 12), 1096U - 768);
    EXPECT_EQ(samples(1, 30, 1), 1112U - 768);
    EXPECT_EQ(samples(1, 30, 0), 1096U - 768);
    EXPECT_EQ(samples(2, 30, 12), 1096U - 492);
    EXPECT_EQ(samples(1, 15, 8), 2208U - 768);
    config.timing_advance = 50us;
    EXPECT_EQ(samples(1, 30, 12), 1096U - 768);
    EXPECT_EQ(samples(2, 30, 12), 2 * 1096U - 492 - 1536);
    EXPECT_EQ(samples(3, 30, 2), 2 * 1096U + 1112 - 768 - 1536);
}

TEST(validate_burst, refuses_what_a_type_cannot_carry)
{
    const auto verdict = [](const std::string& text, unsigned first, unsigned end) {
        return test::refusal([&] { validate_burst(read(text), make_carrier(15, 20), first, end); });
    };
    EXPECT_EQ(verdict("type: 2c", 2, 10), "accepted");
    EXPECT_THAT(verdict("type: 2c", 2, 11), HasSubstr("lbt.type: 2c allows at most 584 us"));
    EXPECT_THAT(verdict("{type: 2c, cp_extension: 2}", 2, 10), HasSubstr("584"));
    EXPECT_EQ(verdict("{type: semi_static, frame_period_ms: 1}", 0, 12), "accepted");
    EXPECT_THAT(verdict("{type: semi_static, frame_period_ms: 1}", 0, 13), HasSubstr("idle end"));
    EXPECT_EQ(verdict("{type: semi_static, frame_period_ms: 2}", 0, 14), "accepted");
}

} // namespace
} // namespace gr::nru::access
