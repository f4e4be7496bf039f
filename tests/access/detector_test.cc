#include "access/energy_detector.h"

#include "access/busy_intervals.h"
#include "access/channel_access.h"
#include "carrier/interlace.h"
#include "common/checks.h"
#include "common/files.h"
#include "support/fft.h"
#include "support/random.h"
#include "support/text.h"
#include "support/vector_math.h"

#include <cstring>

namespace gr::nru::access {
namespace {

using samples = std::vector<cfloat>;
using testing::IsEmpty;
using testing::SizeIs;

/// Samples to sense. Levels are in dB above the threshold.
struct scene {
    scene(const nru::carrier& carrier, double rate, double length_us)
        : carrier(carrier), rate(rate), signal(at(length_us))
    {
    }

    std::size_t at(double time_us) const { return std::lround(time_us * rate / 1e6); }
    float amplitude(double level_db) const
    {
        return std::sqrt(from_db(config.threshold_dbm - config.full_scale_dbm + level_db));
    }

    /// Noise that fills a band exactly, and is switched on and off abruptly.
    void add_noise(double center_hz, double width_hz, double level_db, double from, double to)
    {
        unsigned size = 1;
        while (size < at(to) - at(from))
            size *= 2;
        fft inverse(size, fft::direction::inverse);
        const int first = std::ceil((center_hz - width_hz / 2) / rate * size);
        const int count = width_hz / rate * size;
        for (int k = first; k < first + count; ++k)
            inverse.input()[(k + size) % size] = random.gaussian();
        inverse.execute();
        add_scaled(inverse.output(), amplitude(level_db) / std::sqrt(1.0F * count),
                   at(to) - at(from), &signal[at(from)]);
    }

    void add_burst(unsigned rb_set, double level_db, double from, double to)
    {
        const channel_band band = band_of(carrier, rb_set);
        add_noise(band.center_hz, band.occupied_hz, level_db, from, to);
    }

    void add_offset(double level_db)
    {
        for (auto& sample : signal)
            sample += amplitude(level_db) * cfloat(0.6, -0.8);
    }

    std::vector<sensed_tick> ticks() const
    {
        energy_detector detector(carrier, rate, config);
        std::vector<sensed_tick> out;
        detector.process(signal.data(), signal.size(), out);
        detector.flush(out);
        return out;
    }

    std::vector<busy_interval> intervals() const
    {
        busy_interval_merger merger;
        std::vector<busy_interval> out;
        merger.add(ticks(), out);
        merger.flush(out);
        return out;
    }

    nru::carrier carrier;
    double rate;
    access::config config;
    samples signal;
    random_stream random{ 1, "scene" };
};

const carrier narrow = make_carrier(30, 20);

TEST(energy_detector, refuses_a_rate_below_the_occupied_width)
{
    EXPECT_THAT(test::refusal([] { energy_detector(narrow, 18e6, {}); }),
                testing::HasSubstr("needs 18.36"));
}

TEST(energy_detector, reads_true_power_and_leaves_the_neighbours_idle)
{
    const std::vector<std::pair<carrier, double>> cases = {
        { narrow, 20e6 },
        { narrow, 23.04e6 },
        { make_carrier(15, 20), 30.72e6 },
        { make_carrier(15, 40), 61.44e6 },
        { make_carrier(30, 40), 50e6 },
        { make_carrier(30, 60), 61.44e6 },
        { make_carrier(30, 80), 122.88e6 },
        { make_carrier(30, 100), 122.88e6 },
    };
    for (const auto& [carrier, rate] : cases) {
        for (unsigned rb_set = 0; rb_set < rb_sets(carrier).size(); ++rb_set) {
            const channel_band band = band_of(carrier, rb_set);
            for (const double width : { 16.6e6, band.occupied_hz, band.width_hz }) {
                SCOPED_TRACE(testing::Message() << carrier.n_prb << " PRBs at " << rate << ", set "
                                                << rb_set << ", width " << width);
                scene air(carrier, rate, 2100);
                for (int i = 0; i < 20; ++i)
                    air.add_noise(band.center_hz, width, 20, 20 + 100.1 * i, 85 + 100.1 * i);
                const auto found = air.intervals();
                ASSERT_THAT(found, SizeIs(20));
                double error_db = 0;
                for (const auto& interval : found) {
                    EXPECT_EQ(interval.rb_set, rb_set);
                    error_db += (interval.power_dbm - air.config.threshold_dbm - 20) / 20;
                }
                EXPECT_NEAR(error_db, 0, width == band.width_hz ? 0.45 : 0.25);
            }
        }
    }
}

TEST(energy_detector, tells_a_weak_burst_from_the_clicks_of_unwindowed_ofdm_beside_it)
{
    scene air(make_carrier(30, 40), 40e6, 40'000);
    fft inverse(128, fft::direction::inverse);
    for (std::size_t first = 7; first + 160 <= air.signal.size(); first += 160) {
        for (int k = -26; k <= 26; ++k)
            inverse.input()[32 + k] = k == 0 ? 0 : phasor(air.random.below(4) / 4.0);
        inverse.execute();
        for (unsigned n = 0; n < 160; ++n)
            air.signal[first + n] =
                air.amplitude(20) / std::sqrt(52.0F) * inverse.output()[(n + 96) % 128];
    }
    air.add_burst(0, 4, 1000, 1020);
    const auto found = air.intervals();
    ASSERT_THAT(found, SizeIs(2));
    EXPECT_EQ(found[1].rb_set, 0U);
    EXPECT_NEAR(found[1].start_us, 1000, 1);
    EXPECT_NEAR(found[1].end_us, 1020, 1);
}

TEST(energy_detector, finds_edges_at_any_level_under_a_strong_dc_offset)
{
    for (const double level_db : { 3, 6, 10, 20, 40, 60 }) {
        scene air(narrow, 30.72e6, 20'000);
        air.add_noise(0, 30e6, -15, 0, 20'000);
        air.add_offset(30);
        const auto start = [](int i) { return 50 + 200.13 * i; };
        for (int i = 0; i < 99; ++i)
            air.add_burst(0, level_db, start(i), start(i) + 100);
        const auto found = air.intervals();
        ASSERT_THAT(found, SizeIs(99)) << level_db;
        double worst = 0;
        for (int i = 0; i < 99; ++i)
            worst = std::max({ worst, std::abs(found[i].start_us - start(i)),
                               std::abs(found[i].end_us - start(i) - 100) });
        EXPECT_LE(worst, level_db < 10 ? 2 : 1.1) << level_db;
    }
}

TEST(energy_detector, leaves_no_tail_after_a_long_burst_that_opens_the_recording)
{
    scene air(narrow, 20e6, 12'000);
    air.add_offset(20);
    air.add_burst(0, 60, 0, 10'000);
    const auto found = air.intervals();
    ASSERT_THAT(found, SizeIs(1));
    EXPECT_EQ(found[0].start_us, 0);
    EXPECT_EQ(found[0].end_us, 10'000);
}

TEST(energy_detector, hears_a_tone_close_to_dc)
{
    scene air(narrow, 30.72e6, 1000);
    for (auto n = air.at(200); n < air.at(700); ++n)
        air.signal[n] = air.amplitude(10) * phasor(30e3 / air.rate * n);
    const auto found = air.intervals();
    ASSERT_THAT(found, SizeIs(1));
    EXPECT_NEAR(found[0].start_us, 200, 1);
    EXPECT_NEAR(found[0].end_us, 700, 1);
    EXPECT_NEAR(found[0].power_dbm, air.config.threshold_dbm + 10, 0.3);
}

TEST(energy_detector, ignores_the_adjacent_channel_and_scales_the_threshold_to_its_own)
{
    scene wide(narrow, 61.44e6, 500);
    wide.add_noise(20e6, 20e6, 20, 100, 400);
    EXPECT_THAT(wide.intervals(), IsEmpty());

    scene half(make_carrier(30, 10), 15.36e6, 500);
    half.add_burst(0, 0, 100, 400);
    EXPECT_THAT(half.intervals(), SizeIs(1));
}

TEST(energy_detector, lets_every_type_tell_3_db_above_from_3_db_below)
{
    for (const double level_db : { -3, 3 }) {
        scene air(narrow, 30.72e6, 100'000);
        air.add_burst(0, level_db, 0, 100'000);
        EXPECT_THAT(air.intervals(), SizeIs(level_db > 0 ? 1 : 0));
        sensing_history history;
        history.append(air.ticks());
        for (const auto type : { access_type::type_1, access_type::type_2a, access_type::type_2b,
                                 access_type::semi_static }) {
            air.config.type = type;
            channel_access access(air.config, narrow, 1, 1);
            for (slot_index slot = 0; slot < 200; ++slot) {
                if (slot % 20 != 19) {
                    EXPECT_EQ(access.decide({ slot, { 12 }, 14, { 0 } }, history).reason,
                              level_db > 0 ? reason::busy : reason::idle);
                }
            }
        }
    }
}

TEST(energy_detector, gives_the_same_ticks_however_the_input_is_cut)
{
    scene air(make_carrier(30, 40), 50e6, 1000);
    air.add_burst(0, 0, 100, 700);
    air.add_burst(1, 30, 300, 1000);
    air.add_offset(10);
    air.signal[12'345] = NAN;
    const auto whole = air.ticks();
    ASSERT_THAT(whole, SizeIs(1000));
    for (const unsigned longest : { 2, 70, 5000 }) {
        energy_detector detector(air.carrier, air.rate, air.config);
        std::vector<sensed_tick> pieces;
        for (std::size_t done = 0, count = 0; done < air.signal.size(); done += count) {
            count = std::min<std::size_t>(air.random.below(longest), air.signal.size() - done);
            detector.process(&air.signal[done], count, pieces);
        }
        detector.flush(pieces);
        ASSERT_THAT(pieces, SizeIs(whole.size()));
        for (std::size_t i = 0; i < whole.size(); ++i) {
            ASSERT_EQ(pieces[i].index, whole[i].index);
            ASSERT_EQ(pieces[i].power_mw, whole[i].power_mw);
            ASSERT_EQ(pieces[i].state.bits, whole[i].state.bits);
        }
    }
}

TEST(energy_detector, never_calls_damaged_or_lost_samples_idle)
{
    scene air(narrow, 20e6, 100);
    air.add_offset(30);
    air.signal[air.at(20.5)] = NAN;
    air.signal[air.at(60.5)] = INFINITY;
    energy_detector detector(narrow, air.rate, air.config);
    std::vector<sensed_tick> ticks;
    sensing_history history;
    const auto states = [&](tick_index first, int count) {
        std::string text;
        for (int i = 0; i < count; ++i)
            text += ".?#"[static_cast<int>(history.at(first + i).of(0))];
        return text;
    };

    detector.process(air.signal.data(), air.signal.size(), ticks);
    detector.skip(air.at(2.5), ticks);
    detector.process(air.signal.data(), air.at(10), ticks);
    const tick_index hours = 5 * 3'600'000'000;
    detector.skip(air.at(hours - 112.5), ticks);
    history.append(ticks);
    EXPECT_EQ(states(17, 7), "...??..");
    EXPECT_EQ(states(57, 7), "...??..");
    EXPECT_EQ(states(97, 17), "...???.........??");

    ticks.clear();
    detector.process(air.signal.data(), air.at(5), ticks);
    detector.flush(ticks);
    history.append(ticks);
    EXPECT_EQ(states(hours - 2, 8), "??.....?");
}

TEST(energy_detector, takes_a_new_threshold_while_running)
{
    scene air(narrow, 20e6, 100);
    air.add_burst(0, 10, 0, 100);
    energy_detector detector(narrow, air.rate, air.config);
    std::vector<sensed_tick> ticks;
    detector.process(air.signal.data(), air.at(50), ticks);
    const std::size_t before = ticks.size();
    detector.set_threshold_dbm(air.config.threshold_dbm + 20);
    detector.process(&air.signal[air.at(50)], air.at(50), ticks);
    EXPECT_EQ(ticks[before - 1].state.of(0), channel_state::busy);
    EXPECT_EQ(ticks[before].state.of(0), channel_state::idle);
    EXPECT_NEAR(ticks[before].power_dbm(0), air.config.threshold_dbm + 10, 3);
}

TEST(energy_detector, makes_one_interval_of_a_real_wifi_frame)
{
    struct frame {
        const char* file;
        double from_us;
        double to_us;
    };
    for (const auto& [file, from_us, to_us] :
         { frame{ "captures/wifi_11a_cabled_20msps.ci16", 0, 209 },
           frame{ "captures/wifi_11n_cabled_20msps.ci16", 99, 157 } }) {
        SKIP_WITHOUT(test::shared_path(file));
        const std::string bytes = read_file(test::shared_path(file), 1 << 20);
        samples real(20 * (to_us - from_us));
        for (std::size_t n = 0; n < real.size(); ++n) {
            std::int16_t parts[2];
            std::memcpy(parts, &bytes[4 * (20 * from_us + n)], sizeof parts);
            real[n] = cfloat(parts[0], parts[1]);
        }
        const float level = std::sqrt(energy(real.data(), real.size()) / real.size());
        for (const double level_db : { 3, 10, 30, 50 }) {
            scene air(narrow, 20e6, 500);
            add_scaled(real.data(), air.amplitude(level_db) / level, real.size(),
                       &air.signal[air.at(100)]);
            const auto found = air.intervals();
            ASSERT_THAT(found, SizeIs(1)) << file << level_db;
            EXPECT_NEAR(found[0].start_us, 100, 2);
            EXPECT_NEAR(found[0].end_us, 100 + to_us - from_us, 2);
            EXPECT_NEAR(found[0].power_dbm, air.config.threshold_dbm + level_db, 0.3);
        }
    }
}

TEST(busy_interval_merger, orders_intervals_by_their_start)
{
    scene air(make_carrier(30, 40), 61.44e6, 400);
    air.add_burst(1, 15, 10, 400);
    air.add_burst(0, 15, 50, 100);
    air.add_burst(0, 15, 104, 107);
    std::vector<std::array<tick_index, 3>> found;
    for (const auto& interval : air.intervals())
        found.push_back({ interval.rb_set, interval.start_us, interval.end_us });
    EXPECT_EQ(found, (decltype(found){ { 1, 10, 400 }, { 0, 50, 100 }, { 0, 104, 107 } }));
}

TEST(busy_interval_merger, holds_back_a_bounded_number)
{
    std::vector<sensed_tick> ticks;
    for (tick_index t = 0; t < 5 * tick_index{ busy_interval_merger::max_waiting }; ++t)
        ticks.push_back({ t, { 1, 1 }, tick_state::sensed(t % 4 == 1 ? 0b11 : 0b01) });
    busy_interval_merger merger;
    std::vector<busy_interval> out;
    merger.add(ticks, out);
    EXPECT_GE(out.size(), busy_interval_merger::max_waiting - 1);
    merger.flush(out);
    tick_index covered = 0;
    for (const auto& interval : out)
        covered += interval.rb_set == 0 ? interval.end_us - interval.start_us : 0;
    EXPECT_EQ(covered, ticks.size());
}

} // namespace
} // namespace gr::nru::access
