#include "sync/kernels.h"

#include "common/checks.h"
#include "support/random.h"

namespace gr::nru::sync {
namespace {

constexpr unsigned count = 3 * kernel_step;

std::vector<cfloat> random_values(unsigned key)
{
    random_stream random(1, "test", key);
    std::vector<cfloat> values(count);
    for (cfloat& value : values)
        value = 3.0F * random.gaussian();
    return values;
}

TEST(kernels, on_complex_values_match_their_definitions)
{
    const auto a = random_values(0);
    const auto b = random_values(1);
    const cfloat dc(1, -2);
    const cfloat factor(0.6, 0.8);
    test::on_every_instruction_set([&] {
        std::vector<cfloat> turned(count - 3);
        derotate(a.data(), dc, factor, b.data(), turned.size(), turned.data());
        for (unsigned i = 0; i < turned.size(); ++i)
            ASSERT_LT(std::abs(turned[i] - (a[i] - dc) * factor * b[i]), 1e-4);
        auto sums = b;
        add_products(a.data(), b.data(), count, sums.data());
        for (unsigned i = 0; i < count; ++i)
            ASSERT_LT(std::abs(sums[i] - b[i] - a[i] * std::conj(b[i])), 1e-4);
    });
}

TEST(kernels, on_real_values_match_their_definitions)
{
    const auto values = random_values(2);
    const auto* first = reinterpret_cast<const float*>(values.data());
    const float* rows[] = { first, first + count };
    const float weights[] = { 2, -1 };
    test::on_every_instruction_set([&] {
        std::vector<float> out(count);
        boosted_sum(first, weights, 2, count, out.data());
        add_largest(rows, 2, count, out.data());
        for (unsigned i = 0; i < count; ++i) {
            const float sum = 2 * rows[0][i] - rows[1][i];
            ASSERT_NEAR(out[i],
                        sum + score_boost * std::max(0.0F, sum - score_knee) +
                            std::max(rows[0][i], rows[1][i]),
                        1e-4);
        }
    });
}

} // namespace
} // namespace gr::nru::sync
