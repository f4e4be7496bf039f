#include "access/channel_access.h"

#include "common/checks.h"

namespace gr::nru::access {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

const carrier wide = make_carrier(30, 80);

struct spell {
    tick_range ticks;
    tick_state state = tick_state::sensed(0b1111);
};

/// Idle but for the spells, which are in order.
sensing_history history_with(const std::vector<spell>& spells = {})
{
    sensing_history history;
    for (const auto& [ticks, state] : spells) {
        history.fill_until(ticks.first, tick_state::sensed(0));
        history.fill_until(ticks.end, state);
    }
    history.fill_until(200'000, tick_state::sensed(0));
    return history;
}

config of_type(access_type type, unsigned priority_class = 1)
{
    config result;
    result.type = type;
    result.priority_class = priority_class;
    return result;
}

/// A burst that starts at 1000 us.
const request at_1000 = { 2, { 0 }, 2, { 0 } };

decision decide(const config& config,
                const std::vector<spell>& spells,
                const request& request = at_1000,
                std::uint64_t seed = 1)
{
    return channel_access(config, wide, seed, 1).decide(request, history_with(spells));
}

/// Sends on these symbols of successive slots, and returns the first letter of each reason.
std::string send_slots(const config& config,
                       unsigned first_symbol,
                       unsigned slots,
                       const sensing_history& history = history_with())
{
    channel_access access(config, wide, 1, 1);
    std::string letters;
    for (slot_index slot = 1; slot <= slots; ++slot) {
        const request wish = { slot, { first_symbol }, 14, { 0 } };
        const decision made = access.decide(wish, history);
        if (made.granted())
            access.note_sent(wish, made);
        letters += made.granted() ? name_of(made.reason)[0] : std::toupper(name_of(made.reason)[0]);
    }
    return letters;
}

TEST(channel_access, type_2a_needs_4_us_in_each_of_two_slots)
{
    const config type = of_type(access_type::type_2a);
    EXPECT_TRUE(decide(type, { { 0, 980 } }).granted());
    EXPECT_EQ(decide(type, { { 0, 981 } }).reason, reason::busy);
    EXPECT_TRUE(decide(type, { { 995, 2000 } }).granted());
    EXPECT_FALSE(decide(type, { { 994, 2000 } }).granted());
    EXPECT_TRUE(decide(type, { { 979, 996 } }).granted());
}

TEST(channel_access, type_2b_needs_5_us_with_4_in_the_last_slot)
{
    const config type = of_type(access_type::type_2b);
    EXPECT_TRUE(decide(type, { { 0, 995 } }).granted());
    EXPECT_FALSE(decide(type, { { 0, 996 } }).granted());
    EXPECT_TRUE(decide(type, { { 985, 996 } }).granted());
    EXPECT_FALSE(decide(type, { { 984, 996 } }).granted());
    EXPECT_FALSE(decide(type, { { 994, 2000 } }).granted());
}

TEST(channel_access, windows_follow_the_sample_and_the_extension)
{
    // Symbol 12 starts at 428.65 us, and with extension 1 at 417.97 us.
    config type = of_type(access_type::type_2a);
    const request late = { 0, { 12 }, 14, { 0 } };
    EXPECT_EQ(channel_access(type, wide, 1, 1).ticks_needed(late), 429);
    EXPECT_TRUE(decide(type, { { 0, 408 } }, late).granted());
    EXPECT_FALSE(decide(type, { { 0, 409 } }, late).granted());
    type.cp_extension = 1;
    EXPECT_FALSE(decide(type, { { 0, 398 } }, late).granted());
    const decision extended = decide(type, { { 0, 397 }, { 413, 500 } }, late);
    EXPECT_TRUE(extended.granted());
    EXPECT_EQ(extended.extension_samples, 4U * 328);
}

TEST(channel_access, what_was_not_heard_is_not_idle)
{
    for (const auto type : { access_type::type_1, access_type::type_2a, access_type::type_2b,
                             access_type::semi_static }) {
        EXPECT_EQ(decide(of_type(type), {}, { 0, { 0 }, 2, { 0 } }).reason, reason::not_sensed);
        EXPECT_EQ(decide(of_type(type), { { { 990, 1000 }, {} } }).reason, reason::not_sensed);
        EXPECT_EQ(decide(of_type(type), {}, { 500, { 0 }, 2, { 0 } }).reason, reason::not_sensed);
    }
    for (const auto type : { access_type::none, access_type::type_2c })
        EXPECT_TRUE(decide(of_type(type), { { 0, 2000 } }).granted());
}

TEST(channel_access, a_pucch_takes_the_first_clear_set_and_a_pusch_needs_all)
{
    const config type = of_type(access_type::type_2a);
    const std::vector<spell> third_is_busy = { { { 0, 1100 }, tick_state::sensed(0b0100) } };
    request wish = { 2, { 0 }, 14, { 2, 3, 0 } };
    EXPECT_THAT(decide(type, third_is_busy, wish).clear, ElementsAre(3, 0));
    EXPECT_THAT(decide(type, third_is_busy, wish).chosen, ElementsAre(3));
    EXPECT_EQ(decide(type, third_is_busy, wish).reason, reason::idle);

    wish.kind = burst_kind::pusch;
    EXPECT_THAT(decide(type, third_is_busy, wish).chosen, IsEmpty());
    wish.start_symbols = { 0, 2, 4, 7 };
    EXPECT_THAT(decide(type, third_is_busy, wish).chosen, ElementsAre(2, 3, 0));
    EXPECT_EQ(decide(type, third_is_busy, wish).start_symbol, 4U);
}

/// The share of seeds with which the burst is granted.
double granted_share(const config& config,
                     const std::vector<spell>& spells,
                     const request& request = at_1000)
{
    const sensing_history history = history_with(spells);
    unsigned granted = 0;
    for (unsigned seed = 0; seed < 1000; ++seed)
        granted += channel_access(config, wide, seed, 1).decide(request, history).granted();
    return granted / 1000.0;
}

TEST(type_1, defers_and_counts_a_uniform_number_of_slots)
{
    const std::array<std::pair<int, int>, 4> defer_and_window = {
        { { 34, 3 }, { 34, 7 }, { 43, 15 }, { 79, 15 } }
    };
    for (unsigned p = 1; p <= 4; ++p) {
        const auto [defer, window] = defer_and_window[p - 1];
        const config type = of_type(access_type::type_1, p);
        // The first slot of the defer bears 5 us of the burst.
        EXPECT_EQ(granted_share(type, { { 0, 1000 - defer + 6 } }), 0);
        for (const int slots : { 0, 2 })
            EXPECT_NEAR(granted_share(type, { { 0, 1000 - defer + 5 - 9 * slots } }),
                        (slots + 1.0) / (window + 1), 0.04);
        EXPECT_EQ(granted_share(type, { { 0, 1000 - defer + 5 - 9 * window } }), 1);
    }
    EXPECT_EQ(decide(of_type(access_type::type_1, 4), { { 0, 925 } }).reason, reason::backoff);
}

TEST(type_1, keeps_its_counter_through_a_busy_spell)
{
    // Each gap holds a defer and one idle slot, and the busy slot takes one more off the counter.
    const config type = of_type(access_type::type_1, 2);
    EXPECT_NEAR(granted_share(type, { { 0, 505 }, { 543, 962 } }), 4 / 8.0, 0.04);
}

TEST(type_1, needs_a_slot_and_a_defer_after_a_count_that_ended_early)
{
    const config type = of_type(access_type::type_1);
    EXPECT_EQ(granted_share(type, { { 500, 962 } }), 1);
    EXPECT_EQ(granted_share(type, { { 500, 963 } }), 0);
}

TEST(type_1, can_count_down_on_one_rb_set_for_all)
{
    config type = of_type(access_type::type_1);
    const std::vector<spell> recent = { { { 0, 975 }, tick_state::sensed(0b0001) } };
    const request wish = { 2, { 0 }, 14, { 0, 1, 2, 3 }, burst_kind::pusch };
    EXPECT_EQ(granted_share(type, recent, wish), 0);
    type.multi_channel = multi_channel_access::one;
    EXPECT_NEAR(granted_share(type, recent, wish), 0.75, 0.04);
}

TEST(type_1, draws_from_a_larger_window_after_a_nack)
{
    // After the first burst there is time for a defer and three slots.
    const sensing_history history = history_with({ { 1000, 2000 - 34 - 27 + 5 } });
    for (const unsigned acks : { 0, 1 }) {
        unsigned granted = 0;
        for (unsigned seed = 0; seed < 400; ++seed) {
            channel_access access(of_type(access_type::type_1), wide, seed, 1);
            request wish = { 1, { 0 }, 14, { 0 }, burst_kind::pusch };
            access.note_sent(wish, access.decide(wish, history));
            access.note_feedback({ 1, acks, 1 - acks });
            wish.slot = 4;
            granted += access.decide(wish, history).granted();
        }
        EXPECT_NEAR(granted, acks == 1 ? 400 : 200, acks == 1 ? 0 : 30);
    }
}

TEST(contention_window, follows_the_feedback_and_resets_after_k_uses)
{
    config type = of_type(access_type::type_1, 3);
    type.max_window_uses = 2;
    contention_window window(type);
    slot_index slot = 0;
    const auto after = [&](unsigned acks, unsigned nacks, bool groups = false) {
        const nanoseconds start = ++slot * 1ms;
        window.note_pusch(slot, start, start + 500us, true);
        window.note_feedback({ slot, acks, nacks, groups });
        return window.use(start + 1ms, false);
    };
    for (const unsigned expected : { 31, 63, 127, 255, 511, 1023, 1023, 31 })
        EXPECT_EQ(after(0, 1), expected);
    EXPECT_EQ(after(1, 10, true), 63U);
    EXPECT_EQ(after(1, 9, true), 15U);
    EXPECT_EQ(after(0, 1), 31U);
    EXPECT_EQ(window.use(1s, true), 31U);
    EXPECT_EQ(after(1, 0), 15U);
}

TEST(contention_window, heeds_only_the_reference_duration_and_its_deadline)
{
    contention_window window(of_type(access_type::type_1, 3));
    window.note_pusch(0, 250us, 500us, false);
    window.note_pusch(1, 250us, 1000us, true);
    window.note_pusch(2, 250us, 1500us, true);
    window.note_feedback({ 2, 0, 1 });
    EXPECT_EQ(window.use(6ms, true), 15U);
    EXPECT_EQ(window.use(7ms, false), 15U);
    EXPECT_EQ(window.use(7ms, true), 31U);
    EXPECT_EQ(window.use(20ms, true), 31U);
    window.note_feedback({ 0, 0, 1 });
    window.note_feedback({ 1, 1, 0 });
    EXPECT_EQ(window.use(21ms, true), 15U);
}

TEST(gapless_bursts, continue_up_to_the_occupancy_limit)
{
    EXPECT_EQ(send_slots(of_type(access_type::type_1), 0, 11), "icccOicccOi");
    EXPECT_EQ(send_slots(of_type(access_type::type_1, 2), 0, 10), "icccccccOi");
    EXPECT_EQ(send_slots(of_type(access_type::type_2c), 0, 4), "nOnO");
    EXPECT_EQ(send_slots(of_type(access_type::none), 0, 4), "nnnn");

    config type = of_type(access_type::type_2a);
    const sensing_history history = history_with({ { 900, 1600 } });
    EXPECT_EQ(send_slots(type, 0, 4, history), "iccc");
    EXPECT_EQ(send_slots(type, 1, 4, history), "iBBi");
    // The extension closes the gap of one symbol to 16 us.
    type.cp_extension = 2;
    EXPECT_EQ(send_slots(type, 1, 4, history), "iccc");
    type.continue_bursts = false;
    EXPECT_EQ(send_slots(type, 0, 4, history), "iBBi");
}

TEST(gapless_bursts, are_judged_one_by_one_if_none_is_sent)
{
    channel_access access(of_type(access_type::type_1, 4), wide, 1, 1);
    const sensing_history history = history_with({ { 4900, 5100 } });
    for (slot_index slot = 1; slot < 30; ++slot)
        EXPECT_EQ(access.decide({ slot, { 0 }, 14, { 0 } }, history).reason,
                  slot == 10 ? reason::busy : reason::idle);
}

TEST(semi_static, senses_one_slot_and_spares_the_idle_end_of_the_period)
{
    config type = of_type(access_type::semi_static);
    EXPECT_TRUE(decide(type, { { 0, 996 } }).granted());
    EXPECT_FALSE(decide(type, { { 0, 997 } }).granted());
    type.frame_period = 2500us;
    EXPECT_EQ(send_slots(type, 0, 10), "iccIicccIi");
    type.frame_period = 1ms;
    EXPECT_TRUE(decide(type, {}, { 1, { 0 }, 11, { 0 } }).granted());
    EXPECT_EQ(decide(type, {}, { 1, { 0 }, 12, { 0 } }).reason, reason::idle_period);
}

TEST(live_access, decides_ahead_and_audits_afterwards)
{
    config type = of_type(access_type::type_2a);
    type.lead = 300us;
    channel_access access(type, wide, 1, 1);
    EXPECT_EQ(access.ticks_needed(at_1000), 700);
    EXPECT_FALSE(decide(type, { { 600, 700 } }).granted());

    const decision made = decide(type, { { 700, 2000 } });
    EXPECT_TRUE(made.granted());
    EXPECT_EQ(made.age, 300us);
    EXPECT_EQ(access.audit(made, history_with({ { 700, 2000 } })), channel_state::busy);
    EXPECT_EQ(access.audit(made, history_with({ { 700, 970 } })), channel_state::idle);
    EXPECT_EQ(access.audit(made, history_with({ { { 900, 1100 }, {} } })),
              channel_state::not_sensed);
    EXPECT_EQ(access.audit(decide(of_type(access_type::type_2c), {}), history_with()),
              std::nullopt);
}

TEST(live_access, listens_before_its_own_burst_instead_of_to_it)
{
    for (const auto kind : { access_type::type_1, access_type::type_2a }) {
        config type = of_type(kind);
        type.lead = 450us;
        for (const tick_index busy_from : { 500, 400 }) {
            channel_access access(type, wide, 1, 1);
            decision own;
            own.start = 500us;
            own.end = 572us;
            sensing_history history = history_with({ { busy_from, 580 } });
            history.ignore(access.heard_during(own));
            const decision made = access.decide(at_1000, history);
            EXPECT_EQ(made.granted(), busy_from == 500);
            EXPECT_EQ(made.age, 500us);
        }
    }
}

TEST(live_access, stops_to_listen_after_sending_for_long)
{
    sensing_history history = history_with();
    for (const tick_index first : { 8000, 1000, 4000 })
        history.ignore({ first, first + 4000 });
    ASSERT_EQ(history.ignored().size(), 1U);
    channel_access access(of_type(access_type::type_2a), wide, 1, 1);
    const decision made = access.decide({ 22, { 0 }, 14, { 0 } }, history);
    EXPECT_TRUE(made.granted());
    EXPECT_EQ(access.audit(made, history), channel_state::not_sensed);
    EXPECT_EQ(access.decide({ 23, { 0 }, 14, { 0 } }, history).reason, reason::not_sensed);
}

TEST(sensing_history, forgets_what_is_old)
{
    sensing_history history;
    for (tick_index end = 1000; end <= 10'000'000; end += 1000) {
        history.fill_until(end, tick_state::sensed(0));
        history.ignore({ end, end + 10 });
    }
    EXPECT_EQ(history.at(history.end() - sensing_history::capacity).of(0), channel_state::idle);
    EXPECT_EQ(history.at(history.end() - sensing_history::capacity - 1).of(0),
              channel_state::not_sensed);
    EXPECT_LT(history.ignored().size(), 300U);
}

} // namespace
} // namespace gr::nru::access
