#include "recordings.h"

#include "support/random.h"

#include <fmt/core.h>

namespace gr::nru::iq {
namespace {

/// Tones across a carrier, its edges included, known at any instant.
cfloat tones(const carrier& carrier, double offset_hz, sample_index index, double rate)
{
    cfloat sum = 0;
    for (const double part : { 0.0, 0.31, 0.5, 0.77, 0.999 }) {
        const long double hz = carrier.frequency_of(part * carrier.subcarriers()) + offset_hz;
        sum += phasor(std::fmod(hz * index / rate, 1.0L));
    }
    return sum / std::sqrt(5.0F);
}

class to_carrier : public with_files
{
protected:
    to_carrier() { wanted.center_frequency_hz = 5.18e9; }

    /// Records the tones over the spans, with the radio tuned `offset_hz` below the carrier.
    std::string record(double rate, double offset_hz, const spans& stored) const
    {
        samples values;
        std::string captures;
        for (const auto& [first, end] : stored) {
            captures += fmt::format(
                R"(,{{"core:sample_start": {}, "core:global_index": {}, "core:frequency": {}}})",
                values.size(), first, 5.18e9 - offset_hz);
            for (sample_index i = first; i < end; ++i)
                values.push_back(tones(wanted, offset_hz, i, rate));
        }
        return sigmf(bytes_of(values),
                     fmt::format(R"("core:datatype": "cf32_le", "core:sample_rate": {})", rate),
                     captures.substr(1));
    }

    std::vector<run> convert(const std::string& path, const read_options& options = {}) const
    {
        return read_runs(carrier_stream(path, options, wanted));
    }

    /// Against the tones themselves, away from the ends of the run.
    double error_db(const run& output) const
    {
        constexpr unsigned edge = 150;
        double sum = 0;
        for (sample_index i = output.first + edge; i < output.end() - edge; ++i)
            sum += std::norm(output.antenna[0][i - output.first] -
                             tones(wanted, 0, i, wanted.sample_rate()));
        return to_db(sum / (output.antenna[0].size() - 2 * edge));
    }

    carrier wanted = make_carrier(15, 20);
};

TEST_F(to_carrier, resamples_a_whole_slot_without_delay)
{
    for (const double rate : { 20e6, 23.04e6, 25e6, 50e6, 61.44e6, 100e6 / 3, 19'999'999.0, 2e8 }) {
        const auto runs = convert(record(rate, 0, { { 0, sample_index(rate / 1000) } }));
        ASSERT_EQ(spans_of(runs), (spans{ { 0, wanted.samples_per_slot() } })) << rate;
        EXPECT_LT(error_db(runs[0]), -58) << rate;
    }
}

TEST_F(to_carrier, filters_alike_with_every_instruction_set)
{
    const std::string path = record(20e6, 0, { { 0, 2000 } });
    test::on_every_instruction_set([&] { EXPECT_LT(error_db(convert(path).at(0)), -58); });
}

TEST_F(to_carrier, keeps_phase_and_timing_across_a_gap_of_hours)
{
    for (const double rate : { 30.72e6, 25e6, 100e6 / 3 }) {
        const auto later = static_cast<sample_index>(rate * 36'000) + 7;
        const auto runs =
            convert(record(rate, -2'345'678, { { 0, 9000 }, { later, later + 9000 } }));
        ASSERT_EQ(runs.size(), 2U);
        EXPECT_NEAR(runs[1].first, later * (30.72e6 / rate) + 0.5, 0.51);
        EXPECT_LT(error_db(runs[0]), -58) << rate;
        EXPECT_LT(error_db(runs[1]), -58) << rate;
    }
}

TEST_F(to_carrier, rejects_what_would_alias_into_the_carrier)
{
    samples neighbour;
    for (unsigned i = 0; i < 5000; ++i)
        neighbour.push_back(phasor(i * 21.5 / 50));
    const auto runs = convert(folder.write("a.cf32", bytes_of(neighbour)), as("", 50e6));
    EXPECT_LT(to_db(std::norm(runs.at(0).antenna[0].at(1000))), -60);
}

TEST_F(to_carrier, confines_a_nan_to_its_instant_and_antenna)
{
    for (const double rate : { 20e6, 122.88e6 }) {
        samples values(2 * 20'000, 1);
        values[2 * 8191 + 1] = NAN;
        const auto runs = convert(folder.write("a.cf32", bytes_of(values)), as("", rate, 2));
        const samples& sound = runs.at(0).antenna[0];
        const samples& damaged = runs.at(0).antenna[1];
        EXPECT_TRUE(std::all_of(sound.begin(), sound.end(), is_finite));
        EXPECT_FALSE(std::all_of(damaged.begin(), damaged.end(), is_finite));
        for (unsigned i = 0; i < damaged.size(); ++i)
            EXPECT_TRUE(is_finite(damaged[i]) || std::abs(i - 8191 * 30.72e6 / rate) < 2) << i;
    }
}

TEST_F(to_carrier, survives_runs_shorter_than_its_filter)
{
    random_stream random(1, "test");
    for (const double rate : { 20e6, 2e8 }) {
        spans stored = { { 0, 1 } };
        while (stored.size() < 300) {
            const sample_index first = stored.back().second + random.below(3) * random.below(20);
            stored.emplace_back(first, first + 1 + random.below(30));
        }
        EXPECT_NEAR(convert(record(rate, 0, stored)).back().end(),
                    stored.back().second * 30.72e6 / rate, 2);
    }
}

TEST_F(to_carrier, passes_samples_at_its_own_rate_unchanged)
{
    EXPECT_EQ(convert(folder.write("a.cf32", bytes_of(ramp(9000)))).at(0).antenna[0], ramp(9000));
}

TEST_F(to_carrier, refuses_a_band_that_does_not_hold_it)
{
    EXPECT_THAT(test::refusal([&] {
                    convert(record(19e6, 0, { { 0, 1 } }));
                }),
                HasSubstr("19 Msps is too low"));
    EXPECT_THAT(test::refusal([&] {
                    convert(record(25e6, 3e6, { { 0, 1 } }));
                }),
                HasSubstr("outside the recorded band"));
}

} // namespace
} // namespace gr::nru::iq
