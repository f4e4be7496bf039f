#include "pucch/rx/kernels.h"

#include "channel/noise.h"
#include "common/checks.h"

namespace gr::nru::pucch {
namespace {

std::vector<cfloat> noise(unsigned count, unsigned seed)
{
    std::vector<cfloat> values(count);
    channel::add_noise(values.data(), count, 1, seed, 0, 0);
    return values;
}

void expect_close(cfloat got, cfloat expected)
{
    EXPECT_LT(std::abs(got - expected), 1e-4 * (1 + std::abs(expected)));
}

TEST(kernels, gathering_agrees_with_the_plain_loop)
{
    test::on_every_instruction_set([] {
        const auto symbol = noise(120, 1), ramp = noise(12, 2);
        const prb_list prbs = { 1, 4, 9 };
        const cfloat turn = phasor(0.1);
        std::vector<cfloat> row(36);
        float energy = gather_prbs(symbol.data(), prbs, ramp.data(), turn, row.data());
        for (unsigned i = 0; i < row.size(); ++i) {
            expect_close(row[i], symbol[12 * prbs[i / 12] + i % 12] * ramp[i % 12] * turn);
            energy -= std::norm(row[i]);
        }
        expect_close(energy, 0);
    });
}

TEST(kernels, correlations_agree_with_the_plain_loops)
{
    test::on_every_instruction_set([] {
        const auto received = noise(72, 1), sent = noise(72, 2);
        const row_pair rows[] = { { &received[0], &sent[0], -1.5 },
                                  { &received[24], &sent[24], 0.5 },
                                  { &received[48], &sent[48], 1 } };
        cfloat plain[2], sums[2], across[2], along[2], combined[24];
        correlate_prbs(rows, 3, 2, plain);
        correlate_prbs_with_slopes(rows, 3, 2, sums, across, along);
        combine_rows(rows, 3, 24, combined);
        for (unsigned i = 0; i < 72; ++i) {
            const cfloat product = received[i] * std::conj(sent[i]);
            const unsigned prb = i % 24 / 12;
            plain[prb] -= product;
            sums[prb] -= product;
            across[prb] -= product * (i % 12 - 5.5F);
            along[prb] -= product * rows[i / 24].time;
            combined[i % 24] -= product;
        }
        for (const cfloat left : { plain[1], sums[0], sums[1], across[0], across[1], along[1],
                                   combined[0], combined[23] })
            expect_close(left, 0);
    });
}

TEST(kernels, the_matrix_product_agrees_with_the_plain_loop)
{
    test::on_every_instruction_set([] {
        for (const unsigned size : { 1, 11, 22 }) {
            const auto entries = noise(size * size, 1), in = noise(2 * size, 2);
            small_matrix matrix(size);
            std::vector<cfloat> expected(2 * size), out(2 * size + 7);
            for (unsigned i = 0; i < entries.size(); ++i) {
                matrix(i / size, i % size) = entries[i];
                for (const unsigned first : { 0U, size })
                    expected[first + i / size] += entries[i] * in[first + i % size];
            }
            const float energy = matrix.apply(in.data(), 2, out.data());
            float expected_energy = 0;
            for (unsigned i = 0; i < expected.size(); ++i) {
                expect_close(out[i], expected[i]);
                expected_energy += std::norm(expected[i]);
            }
            expect_close(energy, expected_energy);
        }
    });
}

} // namespace
} // namespace gr::nru::pucch
