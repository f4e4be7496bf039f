#include "scene.h"

#include "support/random.h"

#include <gmock/gmock.h>

namespace gr::nru::sync {
namespace {

const std::string format0 = "{format: 0, start_symbol: 13, symbols: 1, starting_prb: 9}";

/// Frames from the recording's start to the only lock.
double expect_all_right(const scene& scene)
{
    const auto receiver = receive(scene);
    EXPECT_GT(receiver->sent(), 0U);
    EXPECT_EQ(receiver->missed(), 0U);
    EXPECT_EQ(receiver->events.size(), 1U);
    return receiver->events.at(0).state.sample / (0.01 * scene.carrier.sample_rate());
}

class each_format : public testing::TestWithParam<std::tuple<unsigned, std::string>>
{
};

TEST_P(each_format, locks_within_two_frames_at_10_db_and_decodes_from_the_start)
{
    const auto [scs_khz, keys] = GetParam();
    scene scene = harsh_scene(scs_khz);
    scene.add_ue("{format: " + keys + "}", keys[0] < '2' ? 2 : 4);
    for (const double cfo_hz : { -30e3, 18.5e3 }) {
        scene.cfo_hz = cfo_hz;
        scene.clock_ppm *= -1;
        EXPECT_LT(expect_all_right(scene), 2) << cfo_hz;
        scene.carrier.center_frequency_hz.reset();
    }
}

INSTANTIATE_TEST_SUITE_P(
    blind,
    each_format,
    testing::Combine(
        testing::Values(15, 30),
        testing::Values("0, start_symbol: 13, symbols: 1, interlaces: [0]",
                        "0, start_symbol: 13, symbols: 1, starting_prb: 3",
                        "1, start_symbol: 0, symbols: 14, interlaces: [1], group_hopping: enable",
                        "1, start_symbol: 4, symbols: 10, starting_prb: 0, second_hop_prb: 23",
                        "2, start_symbol: 12, symbols: 2, interlaces: [2], occ_length: 2",
                        "2, start_symbol: 5, symbols: 1, starting_prb: 3, prbs: 2",
                        "3, start_symbol: 0, symbols: 14, starting_prb: 2, prbs: 16",
                        "4, start_symbol: 0, symbols: 14, starting_prb: 7, occ_length: 2")));

TEST(blind, an_exact_waveform_keeps_its_first_and_last_occasion)
{
    scene scene;
    scene.slots = 4;
    scene.add_ue("{format: 3, start_symbol: 0, symbols: 14, interlaces: [0]}", 20);
    const auto receiver = receive(scene);
    EXPECT_EQ(receiver->sent(), 4U);
    EXPECT_EQ(receiver->missed(), 0U);
    ASSERT_EQ(receiver->slots.size(), 4U);
    EXPECT_EQ(receiver->slots[0].number, 0U);
}

TEST(blind, a_recording_of_just_one_occasion_is_decoded)
{
    scene scene;
    scene.add_ue("{format: 2, start_symbol: 5, symbols: 2, interlaces: [0]}", 22);
    const double length = scene.carrier.samples_per_slot();
    scene.start = 9 + scene.carrier.symbol_start(5) / length;
    scene.slots = 9 + scene.carrier.symbol_start(7) / length - scene.start;
    const auto receiver = receive(scene);
    EXPECT_EQ(receiver->sent(), 1U);
    EXPECT_EQ(receiver->missed(), 0U);
    ASSERT_EQ(receiver->slots.size(), 1U);
    EXPECT_EQ(receiver->slots[0].first_symbol, 5U);
    EXPECT_EQ(receiver->slots[0].end_symbol, 7U);
}

TEST(blind, of_slot_numbers_that_fit_alike_it_takes_the_lowest)
{
    // With a period of half a frame, a third of all cells leave it open.
    for (unsigned cell = 0; cell < 6; ++cell) {
        scene scene = harsh_scene(30, 5);
        scene.carrier.cell_id = cell;
        scene.start = 2.5;
        scene.add_ue(format0, 2, { 10, 4 });
        expect_all_right(scene);
    }
}

TEST(blind, format_2_with_a_cover_code_of_4_shows_its_slot_only_across_prbs)
{
    for (const double start : { 3.4, 8.9, 16.2 }) {
        scene scene = harsh_scene();
        scene.start = start;
        scene.add_ue("{format: 2, symbols: 1, interlaces: [0], occ_length: 4, occ_index: 1}", 8);
        EXPECT_LT(expect_all_right(scene), 2);
    }
}

TEST(blind, ues_that_share_prbs_by_cyclic_shift)
{
    scene scene = harsh_scene();
    for (const std::string shift : { "0", "3", "6", "9" })
        scene.add_ue("{format: 1, start_symbol: 0, symbols: 14, interlaces: [0], "
                     "initial_cyclic_shift: " +
                         shift + "}",
                     2);
    EXPECT_LT(expect_all_right(scene), 2);
}

TEST(blind, candidate_rb_sets_of_a_wide_carrier_under_fading_and_lbt)
{
    scene scene = harsh_scene(30, 100);
    scene.slots = 25;
    scene.channel.model = channel::model::tdla30;
    scene.is_clear = [](slot_index slot) { return random_stream(1, "lbt", slot).chance(0.5); };
    scene.add_ue("{format: 0, start_symbol: 12, symbols: 2, interlaces: [0], rb_sets: [4, 0, 2]}",
                 2, {}, true);
    expect_all_right(scene);
}

TEST(blind, periods_that_do_not_divide_the_frame_decide_the_numbering)
{
    scene scene = harsh_scene();
    scene.slots = 170;
    scene.add_ue(format0, 2);
    scene.add_ue("{format: 2, start_symbol: 3, symbols: 2, interlaces: [1]}", 8, { 80, 33 });
    scene.add_ue("{format: 1, start_symbol: 0, symbols: 8, interlaces: [2]}", 1, { 3, 2 });
    const auto receiver = receive(scene);
    EXPECT_EQ(receiver->missed(), 0U);
    EXPECT_EQ(receiver->slots.at(0).number, 127U);
}

TEST(blind, occasions_too_far_apart_to_predict_are_found_anew)
{
    scene scene = harsh_scene(30, 5);
    scene.slots = 700;
    scene.add_ue("{format: 2, start_symbol: 0, symbols: 2, starting_prb: 0, prbs: 8}", 8,
                 { 160, 130 });
    const auto receiver = receive(scene);
    EXPECT_EQ(receiver->sent(), 5U);
    EXPECT_EQ(receiver->missed(), 0U);
}

TEST(blind, a_pusch_alone_is_enough)
{
    scene scene = harsh_scene();
    known_pilots& pusch = scene.uplink.pusch.emplace_back();
    random_stream random(1, "dmrs");
    for (unsigned slot = 0; slot < scene.carrier.slots_per_frame(); ++slot) {
        burst& burst = pusch.slots.emplace_back();
        burst.where.hops = { { 0, 14, { 1, 6, 11, 16, 21 } } };
        burst.values.resize(14 * 60);
        for (const unsigned symbol : { 2, 11 })
            for (unsigned k = 0; k < 60; k += 2)
                burst.values[symbol * 60 + k] = 1.41F * phasor(random.below(4) / 4.0);
    }
    const received_slot last = receive(scene)->slots.back();
    const auto [slot, seconds] = scene.locate(last.start + last.timing.samples);
    EXPECT_EQ(last.number, slot - 120);
    EXPECT_NEAR(seconds, 0, 50e-9);
    EXPECT_NEAR(last.cfo_hz, scene.cfo_hz, 100);
}

TEST(blind, a_second_pass_reaches_what_the_backlog_does_not)
{
    scene scene = harsh_scene(30, 5);
    scene.slots = 400;
    scene.add_ue(format0, 2);
    scene.is_clear = [](slot_index slot) { return slot > 490; };
    const auto first = receive(scene);
    EXPECT_GT(first->slots.at(0).start, 0);
    EXPECT_LT(first->slots.at(0).number, 20U);
    EXPECT_EQ(first->missed(), 0U);

    scored_receiver second(scene);
    second.sync.start_from(first->events.at(0).state);
    scene.record([&](const iq::chunk& chunk) { second.push(chunk); });
    second.finish();
    EXPECT_EQ(second.slots.size(), 401U);
    EXPECT_EQ(second.slots.at(0).number, 7U);
    EXPECT_EQ(second.missed(), 0U);
    EXPECT_EQ(second.events.size(), 1U);
}

} // namespace
} // namespace gr::nru::sync
