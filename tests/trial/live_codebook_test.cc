#include "trial/traffic.h"

#include <gtest/gtest.h>

#include <set>

namespace gr::nru::test {
namespace {

trial_config on_one_prb()
{
    constexpr const char* text = R"(
harq_loop: closed
carrier: {scs_khz: 30, bandwidth_mhz: 20}
ues:
  - rnti: 1
    pucch: {format: 2, symbols: 1, starting_prb: 0}
    uci: {harq: {codebook: type2}, sr: negative}
)";
    return read_trial(document::parse(text, "trial"));
}

TEST(live_codebook, never_grows_to_a_size_at_which_two_payloads_share_a_codeword)
{
    const trial_config trial = on_one_prb();
    const auto distinct_codewords = [](unsigned bits) {
        constexpr unsigned coded_bits = 16;
        uci_encoder encoder(bits, coded_bits);
        std::set<bit_vector> codewords;
        bit_vector payload(bits), coded(coded_bits);
        for (unsigned value = 0; value < 1U << bits; ++value) {
            unpack_bits(value, payload);
            encoder.encode(payload, coded.data());
            codewords.insert(coded);
        }
        return codewords.size();
    };
    const unsigned most = trial.ues[0].pucch->max_bits() + 1; // with the SR
    EXPECT_EQ(distinct_codewords(most), 1U << most);
    EXPECT_LT(distinct_codewords(most + 1), 2U << most);
}

TEST(live_codebook, passes_over_a_result_for_a_pusch_that_the_ue_lacks)
{
    const trial_config trial = on_one_prb();
    ue_traffic traffic(trial, trial.ues[0], 0);
    traffic.next(0);
    occasion_result result;
    result.pusch.emplace();
    traffic.note_result(result);
    EXPECT_FALSE(traffic.is_ready_for(harq::feedback_delay));
    result.pusch.reset();
    traffic.note_result(result);
    EXPECT_TRUE(traffic.is_ready_for(harq::feedback_delay));
}

} // namespace
} // namespace gr::nru::test
