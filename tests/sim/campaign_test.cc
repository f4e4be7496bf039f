#include "trials.h"

#include "common/checks.h"
#include "sim/crossing.h"
#include "sim/sweep.h"
#include "support/random.h"

namespace gr::nru::sim {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<score> errors_of(std::initializer_list<std::uint64_t> each_ue)
{
    std::vector<score> scores;
    for (const std::uint64_t errors : each_ue)
        scores.push_back({ 1, {}, { { "sent", 2000 }, { "block_errors", errors } } });
    return scores;
}

campaign one_point(std::uint64_t max_trials)
{
    return { { trial_with(interlaced_ues[0], 0) }, { "bler", 100, max_trials } };
}

TEST(campaign, counts_batches_in_their_own_order_and_none_after_the_rule_is_met)
{
    campaign work = one_point(100'000);
    work.complete({ 0, 2, 2000 }, errors_of({ 500 }));
    work.complete({ 0, 1, 2000 }, errors_of({ 60 }));
    EXPECT_FALSE(work.is_finished());
    EXPECT_EQ(work.take_task().value().batch, 0);
    EXPECT_EQ(work.take_task().value().batch, 3);

    work.complete({ 0, 0, 2000 }, errors_of({ 40 }));
    EXPECT_TRUE(work.is_finished());
    EXPECT_EQ(work.result(0).scores[0]["block_errors"], 100);
    EXPECT_EQ(work.result(0).trials, 4000);
    EXPECT_FALSE(work.take_task());
}

TEST(campaign, waits_for_the_ue_with_the_fewest_errors)
{
    campaign work = one_point(100'000);
    work.complete({ 0, 0, 2000 }, errors_of({ 900, 50 }));
    EXPECT_FALSE(work.is_finished());
    work.complete({ 0, 1, 2000 }, errors_of({ 900, 50 }));
    EXPECT_TRUE(work.result(0).has_enough_errors);
}

TEST(campaign, shortens_the_last_batch_and_ignores_one_of_another_length)
{
    campaign work = one_point(2500);
    EXPECT_EQ(work.take_task().value().trials, 2000);
    EXPECT_EQ(work.take_task().value().trials, 500);
    EXPECT_FALSE(work.take_task());
    work.complete({ 0, 0, 2000 }, errors_of({ 1 }));
    work.complete({ 0, 1, 2000 }, errors_of({ 1 }));
    EXPECT_FALSE(work.is_finished());
    work.complete({ 0, 1, 500 }, errors_of({ 1 }));
    EXPECT_TRUE(work.is_finished());
    EXPECT_FALSE(work.result(0).has_enough_errors);
}

TEST(campaign, passes_a_listeners_error_on)
{
    campaign work = one_point(100'000);
    EXPECT_THROW(run(work, 3, [](auto&, auto&) { throw std::runtime_error("full"); }),
                 std::runtime_error);
}

/// The probability of at most `events` in `trials`.
double binomial_sum(unsigned events, unsigned trials, double p)
{
    double term = std::pow(1 - p, trials);
    double sum = term;
    for (unsigned k = 1; k <= events; ++k)
        sum += term *= p / (1 - p) * (trials - k + 1) / k;
    return sum;
}

TEST(interval, leaves_two_and_a_half_percent_in_each_tail)
{
    const interval bounds = clopper_pearson(0.07, 100);
    EXPECT_NEAR(binomial_sum(7, 100, bounds.high), 0.025, 1e-9);
    EXPECT_NEAR(binomial_sum(6, 100, bounds.low), 0.975, 1e-9);
    EXPECT_EQ(clopper_pearson(0, 100).low, 0);
    EXPECT_NEAR(clopper_pearson(0, 100).high, 1 - std::pow(0.025, 0.01), 1e-12);
    EXPECT_EQ(clopper_pearson(1, 100).high, 1);
}

TEST(interval, counts_occasions_and_not_their_bits)
{
    const score counted{
        1, {}, { { "acks_missed", 70 }, { "acks_sent", 1000 }, { "sent_with_ack", 100 } }
    };
    EXPECT_DOUBLE_EQ(interval_of(counted, rate_named("ack_missed")).value().high,
                     clopper_pearson(0.07, 100).high);
    EXPECT_FALSE(interval_of(counted, rate_named("bler")));
}

TEST(sweep, reads_ranges_and_lists)
{
    EXPECT_THAT(read_values("-8:2:-3", ""), ElementsAre("-8", "-6", "-4"));
    EXPECT_THAT(read_values("-0.3:0.1:0.1", ""), ElementsAre("-0.3", "-0.2", "-0.1", "0", "0.1"));
    EXPECT_THAT(read_values("3:-1:2, 7", ""), ElementsAre("3", "2", "7"));
    EXPECT_THAT(read_values("[0], [0,1],{a: 1}", ""), ElementsAre("[0]", "[0,1]", "{a: 1}"));
    for (const char* text : { "", "1:2", "1:0:2", "2:1:1", "a:1:2", "1,,2", "0:1e-9:1", "0:nan:1" })
        EXPECT_THAT(test::refusal([&] { read_values(text, "--snr"); }), HasSubstr("--snr")) << text;
}

TEST(crossing, lies_within_its_standard_error_of_a_known_curve)
{
    random_stream random(1, "crossing");
    const error_curve curve = [&](double snr_db, std::uint64_t trials) {
        const double truth = 1 / (1 + 99 * from_db(2 * (snr_db + 7))); // 1 % at -7 dB
        double errors = 0;
        for (std::uint64_t i = 0; i < trials; ++i)
            errors += random.chance(truth);
        return rate_sample{ errors / trials, trials };
    };
    constexpr unsigned runs = 200;
    double squares = 0;
    double claimed = 0;
    for (unsigned i = 0; i < runs; ++i) {
        const crossing found = find_crossing(curve, 0.01, -17 + 0.1 * i, 40'000).value();
        squares += std::pow(found.snr_db + 7, 2);
        claimed += found.standard_error_db / runs;
    }
    EXPECT_LT(claimed, 0.12);
    EXPECT_NEAR(std::sqrt(squares / runs), claimed, 0.02);
}

TEST(crossing, is_absent_above_an_error_floor)
{
    const error_curve floor = [](double, std::uint64_t trials) {
        return rate_sample{ 0.02, trials };
    };
    EXPECT_FALSE(find_crossing(floor, 0.01, 0, 40'000));
}

} // namespace
} // namespace gr::nru::sim
