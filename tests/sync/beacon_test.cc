#include "scene.h"

#include "common/checks.h"
#include "support/vector_math.h"

namespace gr::nru::sync {
namespace {

using test::refusal;
using testing::HasSubstr;

const std::string format1 = "{format: 1, start_symbol: 0, symbols: 14, interlaces: [0]}";

config config_from(const std::string& yaml)
{
    return read_config(field(document::parse(yaml, "sync")), make_carrier(30, 20));
}

TEST(beacon, is_read_in_every_mode_and_goes_where_it_is_told)
{
    const config config = config_from(
        "beacon: {period_frames: 2, slot: 7, start_symbol: 3, symbols: 4, interlaces: [4, 1]}");
    EXPECT_EQ(config.mode, mode::aligned);
    beacon beacon(make_carrier(30, 20), config.beacon, {});
    EXPECT_TRUE(beacon.holds(7) && !beacon.holds(27) && beacon.holds(47));
    burst burst;
    beacon.modulate(47, burst);
    EXPECT_EQ(burst.where.first_symbol(), 3U);
    ASSERT_EQ(burst.values.size(), 4U * 20 * 12);
    EXPECT_NEAR(energy(burst.values.data(), burst.values.size()), burst.values.size(), 0.1);
    EXPECT_THAT(refusal([] { config_from("beacon: {start_symbol: 11, symbols: 4}"); }),
                HasSubstr("2..3"));
}

TEST(beacon, keeps_clear_of_the_ues_or_says_that_it_cannot)
{
    scene scene;
    for (const std::string interlace : { "0", "1", "2", "3" })
        scene.add_ue("{format: 1, start_symbol: 0, symbols: 14, interlaces: [" + interlace + "]}",
                     1);
    scene.add_ue("{format: 3, start_symbol: 0, symbols: 14, interlaces: [4]}", 4, { 2, 0 });
    const beacon placed(scene.carrier, {}, scene.uplink);
    EXPECT_TRUE(placed.holds(1));
    EXPECT_EQ(placed.where().prbs().front(), 4);

    scene.config.beacon.slot = 2;
    EXPECT_THAT(refusal([&] { beacon(scene.carrier, scene.config.beacon, scene.uplink); }),
                HasSubstr("no room"));
}

TEST(beacon, is_short_beside_a_short_pucch_and_stays_in_its_rb_set)
{
    scene scene;
    scene.carrier = make_carrier(30, 80);
    scene.add_ue("{format: 0, start_symbol: 13, symbols: 1, interlaces: [0], rb_sets: [2]}", 1);
    const beacon beacon(scene.carrier, {}, scene.uplink);
    EXPECT_EQ(beacon.rb_set(), 2U);
    EXPECT_EQ(beacon.where().end_symbol(), 2U);
}

TEST(beacon, gives_the_absolute_slot_number_through_long_echoes)
{
    for (const unsigned scs_khz : { 15, 30 }) {
        scene scene = harsh_scene(scs_khz, 20);
        scene.config = config_from("{mode: beacon, beacon: {symbols: 2, interlaces: [1]}}");
        scene.start += 2e9;
        scene.channel.model = channel::model::tdlc300;
        scene.add_ue(format1, 2);
        const auto receiver = receive(scene);
        EXPECT_EQ(receiver->slots.at(0).number, 2'000'000'127U);
        EXPECT_EQ(receiver->missed(), 0U);
    }
}

TEST(beacon, costs_under_half_a_db_at_the_sensitivity_of_format_1)
{
    scene scene = harsh_scene(30, 20);
    scene.config.mode = mode::beacon;
    scene.channel.antennas = 2;
    scene.channel.model = channel::model::tdla30;
    scene.channel.redraw_each_slot = true;
    // Below the sensitivity, so that a short run has errors to count.
    scene.channel.snr_db = -18.5;
    scene.start = 100;
    scene.slots = 400;
    scene.add_ue(format1, 2);
    const unsigned missed = receive(scene)->missed();

    scene.config.mode = mode::aligned;
    scene.cfo_hz = scene.clock_ppm = scene.dc = 0;
    scene.channel.snr_db = -19;
    const unsigned missed_aligned = receive(scene)->missed();
    EXPECT_LE(missed, missed_aligned);
    EXPECT_LT(missed_aligned, 60U);
}

} // namespace
} // namespace gr::nru::sync
