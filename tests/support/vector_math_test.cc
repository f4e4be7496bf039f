#include "support/vector_math.h"

#include "common/checks.h"
#include "support/random.h"

namespace gr::nru {
namespace {

TEST(vector_math, agrees_with_plain_loops_at_every_length)
{
    test::on_every_instruction_set([] {
        random_stream random(1, "test");
        for (unsigned count = 0; count < 70; ++count) {
            std::vector<cfloat> in(count), scaled(count), sum(count, 1), product(count);
            for (auto& value : in)
                value = random.gaussian();
            const cfloat factor = random.gaussian();
            scale(in.data(), factor, count, scaled.data());
            add_scaled(in.data(), factor, count, sum.data());
            multiply(in.data(), sum.data(), count, product.data());

            float expected_energy = 0;
            for (unsigned i = 0; i < count; ++i) {
                EXPECT_LT(std::abs(scaled[i] - factor * in[i]), 1e-5);
                EXPECT_LT(std::abs(sum[i] - 1.0F - factor * in[i]), 1e-5);
                EXPECT_LT(std::abs(product[i] - in[i] * sum[i]), 1e-5);
                expected_energy += std::norm(in[i]);
            }
            EXPECT_NEAR(energy(in.data(), count), expected_energy, 1e-3);
        }
    });
}

} // namespace
} // namespace gr::nru
