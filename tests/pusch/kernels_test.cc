#include "pusch/kernels.h"

#include "common/checks.h"
#include "support/random.h"

#include <limits>

namespace gr::nru::pusch {
namespace {

constexpr unsigned count = 42;
constexpr unsigned room = count + kernel_padding;

struct pusch_kernels : testing::Test {
    std::vector<cfloat> noise()
    {
        std::vector<cfloat> values(room);
        std::generate(values.begin(), values.end(), [&] { return random.gaussian(); });
        return values;
    }

    void draw_estimates()
    {
        for (unsigned i = 0; i < room; ++i) {
            real[i] = random.gaussian().real();
            imag[i] = random.gaussian().real();
            precision[i] = from_db(50 * random.uniform() - 20);
        }
    }

    double cost(unsigned i, cfloat point) const
    {
        return precision[i] * std::norm(cfloat(real[i], imag[i]) - point);
    }

    random_stream random{ 1, "test" };
    std::array<float, room> real{}, imag{}, precision{};
    const estimates values{ real.data(), imag.data(), precision.data() };
};

TEST_F(pusch_kernels, the_largest_part_is_found_anywhere_and_so_is_a_nan)
{
    test::on_every_instruction_set([&] {
        for (unsigned place = 0; place < count; ++place) {
            auto samples = noise();
            samples[count] = 99;
            samples[place] = { 1, -9 };
            EXPECT_EQ(largest_part(samples.data(), count), 9);
            samples[place] = -std::numeric_limits<float>::quiet_NaN();
            EXPECT_FALSE(std::isfinite(largest_part(samples.data(), count)));
        }
    });
}

TEST_F(pusch_kernels, combining_agrees_with_a_plain_loop)
{
    const auto y0 = noise(), y1 = noise(), a = noise(), b = noise(), c = noise();
    const branch branches[] = { { y0.data(), { a.data(), b.data(), c.data() }, { 1, 2, -1 }, 3 },
                                { y1.data(), { b.data() }, { 0.5 }, 7 } };
    const cfloat turn = phasor(0.1);
    test::on_every_instruction_set([&] {
        const combining_sums sums = combine(branches, 2, turn, count, values);
        combining_sums plain;
        for (unsigned i = 0; i < count; ++i) {
            const cfloat h0 = a[i] + 2.0F * b[i] - c[i], h1 = 0.5F * b[i];
            const float snr = 3 * std::norm(h0) + 7 * std::norm(h1);
            const cfloat sum = 3.0F * std::conj(h0) * y0[i] + 7.0F * std::conj(h1) * y1[i];
            EXPECT_NEAR(precision[i], snr, 1e-3);
            EXPECT_LT(cost(i, turn * sum / snr), 1e-8);
            plain.energy += 3 * std::norm(y0[i]) + 7 * std::norm(y1[i]);
            plain.aligned_energy += std::norm(sum) / snr;
            plain.snr += snr;
            plain.squared_snr += snr * snr;
        }
        EXPECT_NEAR(sums.energy / plain.energy, 1, 1e-5);
        EXPECT_NEAR(sums.aligned_energy / plain.aligned_energy, 1, 1e-5);
        EXPECT_NEAR(sums.snr / plain.snr, 1, 1e-5);
        EXPECT_NEAR(sums.squared_snr / plain.squared_snr, 1, 1e-5);
    });
}

TEST_F(pusch_kernels, the_decision_error_is_that_of_a_search_over_all_points)
{
    draw_estimates();
    for (const unsigned order : { 2, 4, 6, 8 }) {
        double expected = 0;
        for (unsigned i = 0; i < count; ++i) {
            double least = std::numeric_limits<double>::max();
            for (const cfloat point : constellation(order))
                least = std::min(least, cost(i, point));
            expected += least;
        }
        test::on_every_instruction_set(
            [&] { EXPECT_NEAR(decision_error(values, count, order) / expected, 1, 1e-4); });
    }
}

TEST_F(pusch_kernels, soft_bits_are_those_of_a_sum_over_all_points)
{
    draw_estimates();
    std::array<label, room> scrambling{};
    std::generate(scrambling.begin(), scrambling.end(), [&] { return random.below(256); });
    std::array<ldpc::soft_bit, 8 * room> soft{};
    for (const unsigned order : { 2, 4, 6, 8 }) {
        const auto points = constellation(order);
        const auto expected = [&](unsigned i, unsigned bit) {
            long double sums[2] = {};
            for (unsigned label = 0; label < points.size(); ++label)
                sums[(label ^ scrambling[i]) >> bit & 1] +=
                    std::exp(-1.0L * cost(i, points[label]));
            return std::clamp<double>(std::log(sums[0] / sums[1]), -max_demapped_nats,
                                      max_demapped_nats);
        };
        test::on_every_instruction_set([&] {
            demap(values, count, order, scrambling.data(), { soft.data(), room });
            for (unsigned bit = 0; bit < order; ++bit)
                for (unsigned i = 0; i < count; ++i)
                    ASSERT_NEAR(soft[bit * room + i], ldpc::soft_bit_per_nat * expected(i, bit),
                                0.55);
        });
    }
}

} // namespace
} // namespace gr::nru::pusch
