#include "trials.h"

#include "common/checks.h"
#include "pusch/geometry.h"
#include "sim/conformance.h"

namespace gr::nru::sim {
namespace {

using ::testing::Each;
using ::testing::Field;
using ::testing::SizeIs;

/// What `nru conformance` measures, in its order, at 15 and 30 kHz.
constexpr double crossings_db[] = {
    9.7,   9.8,   9.7,   9.7,               // 8.2.10
    1.2,   1.3,   1.2,   1.2,               // 8.2.11
    7.3,   7.4,   0.9,   1.5,               // 8.3.2
    -6.3,  -6.1,  -7.4,  -7.0,              // 8.3.3
    1.2,   0.6,   -2.5,  -2.1,              // 8.3.4
    -2.9,  -2.5,  -3.4,  -3.0,  -1.7, -1.2, // 8.3.5
    -1.0,  -0.6,  -1.4,  -0.8,              // 8.3.6
    -6.0,  -6.0,                            // 8.3.8
    -16.1, -16.1, -17.2, -17.2,             // 8.3.9
    0.2,   0.3,                             // 8.3.10
    -10.9, -10.8,                           // 8.3.11
};

trial_config trial_of(const conformance_case& test)
{
    return conformance_runner({}, 1).trial_of(test);
}

/// A twentieth of the trials, which shows a shift of about 1 dB either way.
TEST(conformance, each_curve_still_crosses_where_it_was_measured)
{
    unsigned next = 0;
    for (const auto& test : conformance_cases()) {
        if (!test.required_snr_db)
            continue;
        SCOPED_TRACE(test.table + " " + test.description);
        ASSERT_LT(next, std::size(crossings_db));
        trial_config trial = trial_of(test);
        trial.channel.snr_db = crossings_db[next++];
        EXPECT_LE(trial.channel.snr_db, test.target_snr_db.value_or(*test.required_snr_db));

        const rate_sample found =
            failures(test.asked, run_batch(trial, 0, test.asked.trials / 20)[0]);
        const double limit = test.asked.failure_limit();
        EXPECT_NEAR(found.rate, limit, 3 * std::sqrt(limit * (1 - limit) / found.trials));
    }
    EXPECT_EQ(next, std::size(crossings_db));
}

/// TS 38.104 table A.5-5.
TEST(conformance, the_pusch_is_the_reference_channel)
{
    for (const auto& test : select_cases("8.2")) {
        const trial_config trial = trial_of(test);
        const pusch::geometry geometry(trial.carrier, *trial.ues[0].pusch);
        EXPECT_EQ(geometry.prbs.size(), 11);
        EXPECT_EQ(geometry.format.tbs, 5248);
    }
}

TEST(conformance, second_hops_end_with_the_carrier)
{
    for (const auto& test : select_cases("8.3")) {
        const trial_config trial = trial_of(test);
        const auto hops = trial.ues[0].pucch->placements(trial.carrier)[0].where.hops;
        if (hops.size() == 2) {
            EXPECT_EQ(hops[1].prbs.back(), trial.carrier.n_prb - 1) << test.description;
        }
    }
}

TEST(conformance, selects_by_whole_clauses_and_by_words)
{
    EXPECT_THAT(select_cases("8.3.1"), Each(Field(&conformance_case::clause, "8.3.1")));
    EXPECT_THAT(select_cases("8.3.10"), SizeIs(2));
    EXPECT_THAT(select_cases("8.3.9"), SizeIs(4));
    EXPECT_THAT(select_cases("8.3.9.1"), SizeIs(2));
    EXPECT_THAT(select_cases("8.2.11.2-4"), SizeIs(1));
    EXPECT_THAT(select_cases("pusch, 15 khz"), SizeIs(4));
    EXPECT_THAT(select_cases(""), SizeIs(conformance_cases().size()));
}

/// Each format meets the SNR that TS 38.104 requires in TDLA30, and keeps DTX to ACK.
void expect_robust(unsigned format, const std::string& ues, const std::vector<std::string>& changes)
{
    constexpr double required_snr_db[] = { -2, -14.1, 3.9, -5.4 };
    SCOPED_TRACE(fmt::format("format {}: {}", format, fmt::join(changes, " ")));
    trial_config trial = trial_with(ues, required_snr_db[format], changes);
    trial.ues[0].uci.dtx_probability = 0.5;
    const score counted = run_batch(trial, 0, 2000)[0];
    EXPECT_LE(rate(counted, "bler"), 0.01);
    EXPECT_LE(rate(counted, "dtx_to_ack"), 0.01);
}

TEST(robustness, holds_in_other_channels)
{
    for (const char* change :
         { "channel.model=tdlb100", "channel.model=tdlc300", "channel.doppler_hz=100",
           "channel.timing_offset_us=1.17", "channel.timing_offset_us=-1.17", "channel.cfo_hz=500",
           "channel.then={slot: 500, model: tdlc300}" })
        for (unsigned format = 0; format < 4; ++format)
            expect_robust(format, interlaced_ues[format], { "channel.doppler_hz=10", change });
}

TEST(robustness, holds_beside_a_stronger_ue_on_the_interlace)
{
    const char* separations[] = { "initial_cyclic_shift=3", "time_domain_occ=1", "occ_index=1",
                                  "occ_index=1" };
    for (unsigned format = 0; format < 4; ++format)
        expect_robust(format, fmt::format("{0}}}, {{{0}", interlaced_ues[format]),
                      { "ues[1].rnti=2", "ues[1].power_db=10",
                        fmt::format("ues[*].pucch.occ_length={}", format < 2 ? 1 : 2),
                        fmt::format("ues[1].pucch.{}", separations[format]) });
}

} // namespace
} // namespace gr::nru::sim
