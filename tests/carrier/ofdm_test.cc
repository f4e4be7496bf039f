#include "carrier/ofdm.h"

#include "support/random.h"

#include <gtest/gtest.h>

namespace gr::nru {
namespace {

class ofdm : public testing::TestWithParam<unsigned>
{
protected:
    static constexpr slot_index slot = 3;

    ofdm()
    {
        tuned.center_frequency_hz = 5180.0155e6;
        random_stream random(1, "test");
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            for (const unsigned k : { 0U, 17U, 6 * tuned.n_prb, tuned.subcarriers() - 1 })
                grid.symbol(0, symbol)[k] = random.gaussian();
    }

    /// The sum of TS 38.211 5.3.1 with the phase of 5.4, at a sample of the slot.
    cfloat by_definition(unsigned symbol, double sample) const
    {
        const double body_start = tuned.symbol_start(symbol) + tuned.prefix_length(symbol);
        const double slot_start = GetParam() == 30 ? 0.5e-3 : 0;
        cfloat sum = 0;
        for (unsigned k = 0; k < tuned.subcarriers(); ++k)
            if (const cfloat value = grid.symbol(0, symbol)[k]; value != cfloat{})
                sum += value *
                       phasor((k - 6.0 * tuned.n_prb) * (sample - body_start) / tuned.fft_size);
        return sum * phasor(-*tuned.center_frequency_hz *
                            (slot_start + body_start / tuned.sample_rate()));
    }

    std::vector<cfloat> slot_by_definition() const
    {
        std::vector<cfloat> samples;
        for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
            while (samples.size() < tuned.symbol_start(symbol + 1))
                samples.push_back(by_definition(symbol, samples.size()));
        return samples;
    }

    carrier tuned = make_carrier(GetParam(), 10);
    resource_grid grid{ tuned };
};

TEST_P(ofdm, the_modulator_gives_the_standards_signal)
{
    std::vector<cfloat> samples(tuned.samples_per_slot());
    ofdm_modulator(tuned).modulate_slot(grid, slot, samples.data());
    const auto expected = slot_by_definition();
    for (unsigned i = 0; i < samples.size(); ++i)
        ASSERT_LT(std::abs(samples[i] - expected[i]), 1e-4) << i;
}

TEST_P(ofdm, the_extension_continues_the_symbol_backwards)
{
    const int count = tuned.fft_size + 20;
    std::vector<cfloat> samples(count);
    ofdm_modulator(tuned).add_extension(grid.symbol(0, 0), slot, 0, count, samples.data() + count);
    for (int i = 0; i < count; ++i)
        ASSERT_LT(std::abs(samples[i] - by_definition(0, i - count)), 1e-4) << i;
}

TEST_P(ofdm, the_demodulator_recovers_the_grid)
{
    resource_grid received(tuned);
    ofdm_demodulator(tuned).demodulate_slot(slot_by_definition().data(), slot, received, 0);
    for (unsigned i = 0; i < symbols_per_slot * tuned.subcarriers(); ++i)
        ASSERT_LT(std::abs(received.symbol(0, 0)[i] - grid.symbol(0, 0)[i]), 1e-4) << i;
}

TEST_P(ofdm, the_demodulator_removes_a_timing_error_that_drifts)
{
    const timing_error timing{ -2.6, 20e-6 };
    std::vector<cfloat> samples;
    for (unsigned symbol = 0; symbol < symbols_per_slot; ++symbol)
        for (unsigned i = samples.size(); i < tuned.symbol_start(symbol + 1); ++i)
            samples.push_back(by_definition(symbol, i - timing.samples - timing.drift * i));
    resource_grid received(tuned);
    ofdm_demodulator(tuned).demodulate_slot(samples.data(), slot, received, 0, timing);
    // The drift within a symbol remains.
    for (unsigned i = 0; i < symbols_per_slot * tuned.subcarriers(); ++i)
        ASSERT_LT(std::abs(received.symbol(0, 0)[i] - grid.symbol(0, 0)[i]), 0.02) << i;
}

INSTANTIATE_TEST_SUITE_P(spacing, ofdm, testing::Values(15, 30));

} // namespace
} // namespace gr::nru
