#include "channel/fir.h"
#include "channel/grid_channel.h"
#include "channel/noise.h"
#include "channel/sample_channel.h"

#include "carrier/interlace.h"
#include "carrier/ofdm.h"
#include "common/checks.h"
#include "support/random.h"
#include "support/vector_math.h"

#include <numeric>

namespace gr::nru::channel {
namespace {

using samples = std::vector<cfloat>;

config fading_config(model model, double doppler_hz, bool redraw = false)
{
    config result;
    result.model = model;
    result.doppler_hz = doppler_hz;
    result.redraw_each_slot = redraw;
    result.antennas = 2;
    return result;
}

/// Runs the whole input through, in pieces of at most `piece` samples.
std::array<samples, 2> pass(sample_channel channel, const samples& input, std::size_t piece)
{
    std::array<samples, 2> output{ samples(input.size()), samples(input.size()) };
    for (std::size_t taken = 0, given = 0; given < input.size();) {
        const cfloat* from = input.data() + taken;
        if (taken < input.size())
            taken += channel.push(&from, std::min(piece, input.size() - taken));
        else
            channel.finish();
        cfloat* to[] = { &output[0][given], &output[1][given] };
        given += channel.pull(to, piece);
    }
    return output;
}

burst random_burst(const carrier& carrier)
{
    burst result{ { { { 0, symbols_per_slot, interlace_prbs(carrier, 0, 0) } } }, {} };
    random_stream random(1, "test");
    for (unsigned i = 0; i < result.where.resource_elements(); ++i)
        result.values.push_back(phasor(random.below(4) / 4.0));
    return result;
}

samples waveform_of(const burst& burst, const carrier& carrier)
{
    resource_grid grid(carrier);
    map_burst(burst.where, burst.values.data(), 1, grid.symbol(0, 0), grid.subcarriers());
    samples waveform(carrier.samples_per_slot());
    ofdm_modulator(carrier).modulate_slot(grid, 0, waveform.data());
    return waveform;
}

TEST(delay_profile, has_the_delay_spread_of_its_name)
{
    for (const auto& [model, nanoseconds] :
         { std::pair{ model::tdla30, 30 }, { model::tdlb100, 100 }, { model::tdlc300, 300 } }) {
        double mean = 0, square = 0;
        for (const tap& tap : delay_profile(model)) {
            mean += tap.power * tap.delay_seconds;
            square += tap.power * tap.delay_seconds * tap.delay_seconds;
        }
        EXPECT_NEAR(1e9 * std::sqrt(square - mean * mean), nanoseconds, 0.02 * nanoseconds);
    }
}

TEST(fading, taps_are_rayleigh_with_their_powers_and_antennas_are_independent)
{
    for (const bool redraw : { false, true }) {
        fading link(fading_config(model::tdlb100, 100, redraw), 1e-3, 1, 0);
        constexpr unsigned draws = 4000;
        std::array<double, 12> power{};
        double deep_fades = 0;
        cfloat across_antennas = 0;
        for (unsigned draw = 0; draw < draws; ++draw) {
            const auto& gains = link.gains(7 * draw, 0);
            for (unsigned tap = 0; tap < 12; ++tap) {
                const double relative = std::norm(gains[tap]) / link.taps()[tap].power;
                power[tap] += relative / draws;
                deep_fades += relative < 0.1;
                across_antennas += gains[tap] * std::conj(gains[12 + tap]);
            }
        }
        EXPECT_THAT(power, testing::Each(testing::DoubleNear(1, 0.06)));
        EXPECT_NEAR(deep_fades / draws / 12, 1 - std::exp(-0.1), 0.005);
        EXPECT_LT(std::abs(across_antennas) / draws, 0.02);
    }
}

TEST(fading, the_autocorrelation_is_j0)
{
    constexpr double doppler_hz = 1000;
    for (const bool redraw : { false, true }) {
        fading link(fading_config(model::tdlb100, doppler_hz, redraw), 1e-3, 2, 0);
        for (const double lag : { 0.1e-3, 0.383e-3, 0.61e-3, 0.99e-3 }) {
            cfloat sum = 0;
            constexpr unsigned draws = 600;
            for (unsigned slot = 0; slot < draws; ++slot) {
                const auto first = link.gains(slot, 0);
                const auto& second = link.gains(slot, lag);
                for (unsigned i = 0; i < first.size(); ++i)
                    sum += second[i] * std::conj(first[i]) / (2.0F * draws);
            }
            EXPECT_LT(std::abs(sum - cfloat(std::cyl_bessel_j(0, 2 * pi * doppler_hz * lag))), 0.03)
                << lag;
        }
    }
}

TEST(fading, the_profile_changes_at_its_slot)
{
    config changing = fading_config(model::awgn, 10);
    changing.then = { 5, model::tdlc300 };
    fading link(changing, 1e-3, 1, 0);
    EXPECT_EQ(link.gains(4, 0)[0], cfloat(1));
    EXPECT_EQ(link.gains(4, 0)[1], cfloat(0));
    EXPECT_EQ(link.gains(5, 0)[0], cfloat(0));
    EXPECT_NE(link.gains(5, 0)[1], cfloat(0));
}

TEST(noise, is_white_and_gaussian_and_the_same_on_every_instruction_set)
{
    samples reference;
    test::on_every_instruction_set([&] {
        samples noise(200'000);
        add_noise(noise.data(), noise.size(), 2, 1, 0, 77);
        EXPECT_NEAR(energy(noise.data(), noise.size()) / noise.size(), 2, 0.02);
        const auto tail = std::count_if(noise.begin(), noise.end(),
                                        [](cfloat x) { return std::norm(x) > 2 * 5; });
        EXPECT_NEAR(tail, noise.size() * std::exp(-5), 120);
        for (const unsigned lag : { 1, 2, 16, 1024 }) {
            cfloat sum = 0;
            for (unsigned i = lag; i < noise.size(); ++i)
                sum += noise[i] * std::conj(noise[i - lag]);
            EXPECT_LT(std::abs(sum) / (2 * noise.size()), 0.007) << lag;
        }
        if (reference.empty())
            reference = noise;
        add_scaled(reference.data(), -1, noise.size(), noise.data());
        EXPECT_LT(energy(noise.data(), noise.size()), 1e-4);
    });
}

TEST(fir, agrees_with_the_plain_sum)
{
    test::on_every_instruction_set([] {
        samples in(80), taps(9), out(64, 1);
        add_noise(in.data(), in.size(), 1, 1, 0, 0);
        add_noise(taps.data(), taps.size(), 1, 2, 0, 0);
        add_filtered(in.data(), taps.data(), taps.size(), out.size(), out.data());
        for (unsigned i = 0; i < out.size(); ++i)
            ASSERT_LT(
                std::abs(out[i] - std::inner_product(taps.begin(), taps.end(), &in[i], cfloat(1))),
                1e-4);
    });
}

TEST(sample_channel, the_snr_holds_per_resource_element)
{
    const carrier carrier = make_carrier(15, 20);
    config noisy = fading_config(model::awgn, 0);
    noisy.snr_db = 7;
    const burst sent = random_burst(carrier);
    const auto output = pass({ carrier, noisy, 1, { 0 }, 1 }, waveform_of(sent, carrier), 5000);
    for (const samples& antenna : output) {
        resource_grid grid(carrier);
        ofdm_demodulator(carrier).demodulate_slot(antenna.data(), 0, grid, 0);
        map_burst(sent.where, sent.values.data(), -1, grid.symbol(0, 0), grid.subcarriers());
        const unsigned count = symbols_per_slot * grid.subcarriers();
        EXPECT_NEAR(-to_db(energy(grid.symbol(0, 0), count) / count), 7, 0.1);
    }
}

TEST(sample_channel, agrees_with_the_grid_channel_however_it_is_cut)
{
    const carrier carrier = make_carrier(15, 20);
    config impaired = fading_config(model::tdlb100, 100);
    impaired.timing_offset_us = -0.7;
    impaired.cfo_hz = 40;
    const burst sent = random_burst(carrier);
    const sample_channel channel(carrier, impaired, 3, { 9 }, 1, 6);
    const auto output = pass(channel, waveform_of(sent, carrier), 100'000);
    EXPECT_TRUE(output == pass(channel, waveform_of(sent, carrier), 37));

    resource_grid grid(carrier, 2);
    for (unsigned antenna = 0; antenna < 2; ++antenna)
        ofdm_demodulator(carrier).demodulate_slot(output[antenna].data(), 0, grid, antenna);
    const unsigned count = 2 * symbols_per_slot * grid.subcarriers();
    const float received = energy(grid.symbol(0, 0), count);
    grid_channel(carrier, impaired, 3, 9).add(sent, -1, 6, grid);
    EXPECT_LT(to_db(energy(grid.symbol(0, 0), count) / received), -35);
}

} // namespace
} // namespace gr::nru::channel
