#include "interference/generator.h"

#include "access/channel_access.h"
#include "access/energy_detector.h"
#include "common/checks.h"
#include "common/files.h"
#include "support/fft.h"
#include "support/text.h"
#include "support/vector_math.h"

#include <cstring>
#include <numeric>

namespace gr::nru::interference {
namespace {

using samples = std::vector<cfloat>;
using testing::HasSubstr;

const carrier narrow = make_carrier(30, 20);
const carrier wide = make_carrier(30, 80);
const access::config lbt;

config read(const std::string& text, const carrier& carrier = wide)
{
    return read_config(field(document::parse(text, "trial.yaml")), carrier);
}

samples at_ue(generator& source, std::uint64_t first, std::size_t count)
{
    samples heard(count);
    source.add_at_ue(first, count, heard.data());
    return heard;
}

double power_dbm(const cfloat* first, std::size_t count)
{
    return to_db(energy(first, count) / count) + lbt.full_scale_dbm;
}

std::vector<access::sensed_tick> sense(const samples& heard)
{
    access::energy_detector detector(wide, wide.sample_rate(), lbt);
    std::vector<access::sensed_tick> ticks;
    detector.process(heard.data(), heard.size(), ticks);
    return ticks;
}

TEST(interference_config, reads_bursts_and_recordings)
{
    const config given = read("[{rb_sets: [1, 3], load: 0.2, burst_us: 400, hidden: true},"
                              " {recording: a.ci16, sample_rate: 20 Msps}]");
    EXPECT_THAT(given.interferers[0].rb_sets, testing::ElementsAre(1, 3));
    EXPECT_EQ(given.interferers[0].power_dbm, -52);
    EXPECT_TRUE(given.interferers[0].hidden);
    EXPECT_EQ(given.interferers[1].recording.value_or(recording{}).sample_rate, 20e6);
    EXPECT_EQ(given.interferers[1].power_dbm, std::nullopt);

    EXPECT_THAT(test::refusal([] { read("[{rb_sets: [4]}]"); }), HasSubstr("0..3"));
    EXPECT_THAT(test::refusal([] { read("[{burst_us: 250}]"); }), HasSubstr("multiple of 4"));
    EXPECT_THAT(test::refusal([] { read("[{recording: a, load: 1}]"); }), HasSubstr("loop"));
    EXPECT_THAT(test::refusal([] { read("[{format: ci16}]"); }), HasSubstr("none is given"));
}

TEST(burst_schedule, keeps_the_load_and_the_length_hours_in)
{
    for (const double load : { 0.0, 0.1, 0.7, 1.0 }) {
        burst_schedule schedule(read("{burst_us: 200, load: " + std::to_string(load) + "}"), wide,
                                1);
        const access::tick_index first = 20'000'000'000;
        access::tick_index busy = 0;
        access::tick_index last_end = 0;
        for (const burst& each : schedule.bursts_during({ first, first + 10'000'000 })) {
            ASSERT_GE(each.ticks.first, last_end);
            ASSERT_EQ(each.ticks.end - each.ticks.first, 200);
            last_end = each.ticks.end;
            busy += 200;
        }
        EXPECT_NEAR(busy / 1e7, load, 0.002);
    }
}

TEST(burst_schedule, agrees_with_the_detector_on_the_samples)
{
    const config setup = read("[{rb_sets: [0, 1, 3], load: 0.4, burst_us: 200, power_dbm: -52},"
                              " {rb_sets: [2], hidden: true, burst_us: 100},"
                              " {rb_sets: [2], power_dbm: -78, burst_us: 100}]");
    generator source(setup, wide, lbt.full_scale_dbm, 5);
    const auto ticks = sense(at_ue(source, 0, 60 * wide.samples_per_slot()));
    access::sensing_history ideal;
    burst_schedule(setup, wide, 5).sense_until(30'000, lbt.threshold_dbm, ideal);
    for (unsigned rb_set = 0; rb_set < 4; ++rb_set) {
        unsigned busy = 0;
        unsigned different = 0;
        for (const auto& tick : ticks) {
            busy += tick.state.of(rb_set) == access::channel_state::busy;
            different += tick.state.of(rb_set) != ideal.at(tick.index).of(rb_set);
        }
        EXPECT_NEAR(busy, rb_set == 2 ? 0 : 12'000, rb_set == 2 ? 0 : 3000);
        // There are about 120 edges.
        EXPECT_LE(different, 4U) << rb_set;
    }
}

TEST(generator, has_the_power_asked_for_and_stays_in_its_channel)
{
    generator source(read("{rb_sets: [1], load: 1, burst_us: 60, power_dbm: -30}"), wide,
                     lbt.full_scale_dbm, 1);
    const samples heard = at_ue(source, 1 << 30, 1 << 18);
    EXPECT_NEAR(power_dbm(heard.data(), heard.size()), -30, 0.1);
    fft spectrum(heard.size(), fft::direction::forward);
    std::copy(heard.begin(), heard.end(), spectrum.input());
    spectrum.execute();
    double outside = 0;
    for (unsigned k = 0; k < spectrum.size(); ++k) {
        const double hz = std::remainder(1.0 * k / spectrum.size(), 1) * wide.sample_rate();
        if (std::abs(hz - access::band_of(wide, 1).center_hz) > 10e6)
            outside += std::norm(spectrum.output()[k]);
    }
    EXPECT_LT(to_db(outside / energy(spectrum.output(), spectrum.size())), -45);
}

TEST(generator, opens_a_burst_as_a_real_wifi_frame_does)
{
    const auto path = test::shared_path("captures/wifi_11a_cabled_20msps.ci16");
    SKIP_WITHOUT(path);
    const std::string bytes = read_file(path, 1 << 20);
    std::vector<std::int16_t> parts(800);
    std::memcpy(parts.data(), bytes.data(), 2 * parts.size());
    const wifi_waveform waveform(0, 20e6, random_stream(1, "test"));
    const cfloat* ours = &waveform.preamble()[waveform.lead()];

    // The offset is that between the repeats of its short training field.
    const double capture_offset_hz = -35.6e3;
    double best = 0;
    for (unsigned delay = 0; delay < 60; ++delay) {
        samples real(320);
        cfloat product;
        for (unsigned n = 0; n < real.size(); ++n) {
            real[n] = cfloat(parts[2 * (n + delay)], parts[2 * (n + delay) + 1]);
            product += real[n] * std::conj(ours[n] * phasor(capture_offset_hz / 20e6 * n));
        }
        best = std::max<double>(best, std::abs(product) /
                                          std::sqrt(energy(real.data(), 320) * energy(ours, 320)));
    }
    EXPECT_GT(best, 0.7);
}

samples ramp(const recording&)
{
    samples loop(3001);
    for (std::size_t n = 0; n < 2000; ++n)
        loop[n] = 0.1F * phasor(1e-5 * n * n);
    return loop;
}

TEST(generator, adds_the_same_samples_however_the_span_is_cut)
{
    const config setup = read("[{rb_sets: [0, 3], burst_us: 40}, {rb_sets: [1, 2], recording: a}]");
    generator source(setup, wide, lbt.full_scale_dbm, 1, ramp);
    const std::uint64_t first = 1ULL << 40;
    const samples whole = at_ue(source, first, 100'000);
    samples pieces(whole.size());
    random_stream random(1, "test");
    for (std::size_t end = pieces.size(), count = 0; end > 0; end -= count) {
        count = std::min<std::size_t>(random.below(700), end);
        source.add_at_ue(first + end - count, count, &pieces[end - count]);
    }
    EXPECT_TRUE(pieces == whole);
    generator other(setup, wide, lbt.full_scale_dbm, 2, ramp);
    EXPECT_FALSE(at_ue(other, first, whole.size()) == whole);
}

TEST(generator, loops_a_recording_on_its_rb_set)
{
    generator source(read("{rb_sets: [3], recording: a, power_dbm: -60}"), wide, lbt.full_scale_dbm,
                     1, ramp);
    const samples heard = at_ue(source, 0, 30'010);
    EXPECT_NEAR(power_dbm(&heard[3001], 2000), -60, 0.2);
    EXPECT_EQ(heard[5 * 3001 + 77], heard[77]);
    EXPECT_EQ(sense(heard)[8].state.bits, access::tick_state::sensed(0b1000).bits);

    generator as_recorded(read("{recording: a}"), wide, lbt.full_scale_dbm, 1, ramp);
    EXPECT_NEAR(std::abs(at_ue(as_recorded, 5, 1)[0]), 0.1, 1e-6);
    for (const samples& bad : { samples{}, samples(9, NAN), samples(9) })
        EXPECT_THAT(test::refusal([&] {
                        generator(read("{recording: a.cf32, power_dbm: -60}"), wide, 0, 1,
                                  [&](const recording&) { return bad; });
                    }),
                    HasSubstr("a.cf32: the interferer's recording"));
}

/// Measures the access of a PUCCH with 1, 2 and 4 candidates, and compares it with the closed form.
template <typename Sense>
void check_access(const config& setup, access::access_type type, unsigned slots, Sense sense_slot)
{
    access::config procedure;
    procedure.type = type;
    procedure.continue_bursts = false;
    access::channel_access access(procedure, wide, 1, 1);
    access::sensing_history history;
    std::array<unsigned, 5> granted{};
    for (slot_index slot = 0; slot < slots; ++slot) {
        sense_slot(slot, history);
        access::request wish = { slot, { 12 }, 14, {} };
        for (unsigned rb_set = 0; rb_set < 4; ++rb_set) {
            wish.rb_sets.push_back(rb_set);
            granted[rb_set + 1] += access.decide(wish, history).granted();
        }
    }
    for (const unsigned count : { 1, 2, 4 }) {
        std::vector<unsigned> candidates(count);
        std::iota(candidates.begin(), candidates.end(), 0);
        const double expected = access_probability(setup, procedure, wide, candidates).value_or(-1);
        const double measured = 1.0 * granted[count] / slots;
        std::printf("%u candidates: measured %.4f, closed form %.4f\n", count, measured, expected);
        EXPECT_NEAR(measured, expected, 3.5 * std::sqrt(expected * (1 - expected) / slots));
    }
}

const char* const half_loaded = "{rb_sets: [0, 1, 2, 3], load: 0.5, burst_us: 200}";

TEST(access_probability, agrees_with_the_detector_on_samples)
{
    generator source(read(half_loaded), wide, lbt.full_scale_dbm, 1);
    access::energy_detector detector(wide, wide.sample_rate(), lbt);
    check_access(read(half_loaded), access::access_type::type_2a, 4000,
                 [&](slot_index slot, access::sensing_history& history) {
                     // Only the last fifth of each slot is made.
                     const unsigned count = wide.samples_per_slot() / 5;
                     std::vector<access::sensed_tick> ticks;
                     detector.skip(4 * count, ticks);
                     detector.process(at_ue(source, (5 * slot + 4) * count, count).data(), count,
                                      ticks);
                     history.append(ticks);
                 });
}

TEST(access_probability, agrees_with_a_long_schedule)
{
    for (const auto type : { access::access_type::type_2a, access::access_type::type_2b }) {
        burst_schedule schedule(read(half_loaded), wide, 1);
        check_access(read(half_loaded), type, 200'000,
                     [&](slot_index slot, access::sensing_history& history) {
                         schedule.sense_until(500 * (slot + 1), lbt.threshold_dbm, history);
                     });
    }
}

} // namespace
} // namespace gr::nru::interference
