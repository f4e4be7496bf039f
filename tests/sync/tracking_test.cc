#include "scene.h"

#include "sync/slot_clock.h"

#include <gmock/gmock.h>

namespace gr::nru::sync {
namespace {

using testing::ElementsAre;
constexpr auto locked = event::kind::lock;
constexpr auto lost = event::kind::loss;

scene narrow_scene(double slots, mode mode = mode::blind)
{
    scene scene = harsh_scene(30, 5);
    scene.config.mode = mode;
    scene.slots = slots;
    scene.add_ue("{format: 2, start_symbol: 12, symbols: 2, starting_prb: 2, prbs: 6}", 8);
    return scene;
}

std::vector<event::kind> kinds(const scored_receiver& receiver)
{
    std::vector<event::kind> result;
    for (const event& event : receiver.events)
        result.push_back(event.what);
    return result;
}

/// Plays some slots of a scene, from an index of its recording on, as if they began at `shown`.
void play(
    scene scene, std::int64_t index, double slots, std::int64_t shown, scored_receiver& receiver)
{
    scene.start += index / (1 + 1e-6 * scene.clock_ppm) / scene.carrier.samples_per_slot();
    scene.slots = slots;
    scene.record([&](iq::chunk chunk) {
        chunk.first += shown;
        receiver.push(chunk);
    });
}

TEST(tracking, the_result_does_not_depend_on_the_chunks_and_leaves_at_once)
{
    const scene scene = narrow_scene(60);
    const auto whole = receive(scene);
    scored_receiver cut(scene);
    scene.record([&](const iq::chunk& chunk) {
        for (std::size_t at = 0; at < chunk.count; at += 37)
            cut.push({ chunk.first + at,
                       std::min<std::size_t>(37, chunk.count - at),
                       { chunk.antenna[0] + at },
                       {} });
    });
    EXPECT_LT(cut.last_latency, 37);
    cut.finish();
    ASSERT_EQ(cut.slots.size(), whole->slots.size());
    for (unsigned i = 0; i < cut.slots.size(); ++i) {
        const auto key = [](const received_slot& slot) {
            return std::tuple(slot.number, slot.start, slot.cfo_hz, slot.timing.samples);
        };
        ASSERT_EQ(key(cut.slots[i]), key(whole->slots[i]));
    }
}

TEST(tracking, holds_through_a_busy_channel_and_measures_the_offsets)
{
    scene scene = narrow_scene(700);
    scene.is_clear = [](slot_index slot) { return slot < 300 || slot >= 700; };
    const auto receiver = receive(scene);
    EXPECT_EQ(receiver->missed(), 0U);
    EXPECT_THAT(kinds(*receiver), ElementsAre(locked));
    const received_slot& last = receiver->slots.back();
    EXPECT_NEAR(last.cfo_hz, scene.cfo_hz, 150);
    EXPECT_NEAR(1e6 * last.timing.drift, scene.clock_ppm, 0.2);
    EXPECT_NEAR(scene.locate(last.start + last.timing.samples).second, 0, 20e-9);
}

TEST(tracking, reports_a_long_silence_and_keeps_the_count_through_it)
{
    scene scene = narrow_scene(1600);
    scene.is_clear = [](slot_index slot) { return slot < 250 || slot >= 1680; };
    const auto receiver = receive(scene);
    EXPECT_THAT(kinds(*receiver), ElementsAre(locked, lost, locked));
    EXPECT_EQ(receiver->missed(), 0U);
    ASSERT_EQ(receiver->slots.size(), 1601U);
    EXPECT_EQ(receiver->slots.back().number, 1607U);
}

TEST(tracking, an_overflow_costs_only_the_slots_that_it_touches)
{
    const scene scene = narrow_scene(200);
    const std::int64_t resumption = 130.3 * scene.carrier.samples_per_slot();
    scored_receiver receiver(scene);
    play(scene, 0, 80, 0, receiver);
    play(scene, resumption, 30, resumption, receiver);
    receiver.finish();
    EXPECT_THAT(kinds(receiver), ElementsAre(locked));
    EXPECT_EQ(receiver.missed(0, 207) + receiver.missed(257, 287), 0U);
    EXPECT_EQ(receiver.slots.size(), 81U + 31U);
}

TEST(tracking, locks_again_after_a_gap_of_hours)
{
    for (const mode mode : { mode::blind, mode::beacon }) {
        const scene scene = narrow_scene(1e8, mode);
        const std::int64_t resumption = 5 * 3600 * scene.carrier.sample_rate();
        scored_receiver receiver(scene);
        play(scene, 0, 50, 0, receiver);
        play(scene, resumption, 50, resumption, receiver);
        receiver.finish();
        EXPECT_THAT(kinds(receiver), ElementsAre(locked, lost, locked));
        const slot_index slot = scene.locate(resumption).first;
        EXPECT_EQ(receiver.missed(0, 177) + receiver.missed(slot, slot + 49), 0U);
    }
}

TEST(tracking, finds_samples_that_went_missing_unannounced)
{
    const scene scene = narrow_scene(200);
    const std::int64_t length = scene.carrier.samples_per_slot();
    const std::int64_t dropped = 3.37 * length;
    scored_receiver receiver(scene);
    play(scene, dropped, 50, dropped, receiver);
    play(scene, 2 * dropped + 51 * length, 90, dropped + 51 * length, receiver);
    EXPECT_THAT(kinds(receiver), ElementsAre(locked, lost, locked));
    const received_slot& last = receiver.slots.back();
    const auto [slot, seconds] = scene.locate(last.start + dropped);
    EXPECT_EQ(last.number, slot - 120);
    EXPECT_NEAR(seconds, 0, 300e-9);
}

TEST(tracking, damaged_samples_cost_only_their_own_occasions)
{
    for (const mode mode : { mode::blind, mode::beacon })
        for (const float damage : { NAN, INFINITY, 1e30F }) {
            const scene scene = narrow_scene(60, mode);
            scored_receiver receiver(scene);
            scene.record([&](iq::chunk chunk) {
                std::vector<cfloat> samples(chunk.antenna[0], chunk.antenna[0] + chunk.count);
                if (chunk.first / scene.carrier.samples_per_slot() % 10 == 0 && chunk.count > 99)
                    samples[0.55 * samples.size()] = damage;
                chunk.antenna[0] = samples.data();
                receiver.push(chunk);
            });
            receiver.finish();
            EXPECT_EQ(receiver.missed(), 6U) << damage;
        }
}

TEST(slot_clock, is_exact_after_a_year)
{
    const carrier carrier = make_carrier(30, 100);
    const slot_clock clock(carrier, { 5, 1000, 0.25, 0, 25 });
    const std::int64_t slots = 64'000'000'000;
    const lock later = clock.at(5 + slots);
    EXPECT_EQ(later.sample, 1000 + slots / 40'000 * 40'001 * carrier.samples_per_slot());
    EXPECT_NEAR(later.fraction, 0.25, 1e-3);
    EXPECT_EQ(clock.slot_at(later.sample + 2), 5 + slots);
    EXPECT_EQ(clock.slot_at(later.sample - 2), 4 + slots);
}

} // namespace
} // namespace gr::nru::sync
