#include "pucch/rx/threshold.h"

#include "support/random.h"

#include <boost/math/distributions/fisher_f.hpp>
#include <gtest/gtest.h>

namespace gr::nru::pucch {
namespace {

TEST(threshold, equal_weights_give_the_f_distribution)
{
    for (const unsigned freedom : { 4, 22, 3000 })
        for (const unsigned count : { 1, 11 })
            for (const double probability : { 1e-2, 1e-5, 1e-12 }) {
                const double threshold =
                    detection_threshold(std::vector<float>(count, 1), 2, freedom, probability);
                const boost::math::fisher_f ratio(4.0 * count, 2.0 * freedom);
                EXPECT_NEAR(cdf(complement(ratio, threshold / (2 * count))) / probability, 1, 0.06);
            }
}

TEST(threshold, unequal_weights_agree_with_a_simulation)
{
    const std::vector<float> weights = { 0.97, 0.8, 0.3, 0.05, 0.05 };
    const double threshold = detection_threshold(weights, 1, 10, 0.01);
    random_stream random(1, "test");
    unsigned alarms = 0;
    for (unsigned trial = 0; trial < 100'000; ++trial) {
        double score = 0, noise = 0;
        for (const float weight : weights)
            score -= weight * std::log(1 - random.uniform());
        for (unsigned i = 0; i < 10; ++i)
            noise -= std::log(1 - random.uniform()) / 10;
        alarms += score > threshold * noise;
    }
    EXPECT_NEAR(alarms, 1000, 100);
}

} // namespace
} // namespace gr::nru::pucch
