#include "scene.h"

#include "channel/noise.h"
#include "common/files.h"
#include "interference/generator.h"

#include <gtest/gtest.h>

#include <fstream>

namespace gr::nru::sync {
namespace {

/// Fills samples that start as zeros.
using source = std::function<void(std::vector<cfloat>& samples)>;

void expect_no_lock(const carrier& carrier, const source& fill)
{
    std::vector<cfloat> samples(3 * carrier.slots_per_frame() * carrier.samples_per_slot());
    fill(samples);
    for (const std::string keys :
         { "0, symbols: 1, interlaces: [0]", "0, symbols: 1, starting_prb: 25",
           "1, symbols: 14, starting_prb: 25", "2, symbols: 1, starting_prb: 22",
           "3, symbols: 14, interlaces: [0]" })
        for (const mode mode : { mode::blind, mode::beacon }) {
            if (mode == mode::beacon && keys[0] != '1')
                continue;
            const auto ue =
                ue_from("{start_symbol: 0, format: " + keys + "}", carrier, keys[0] < '2' ? 2 : 4);
            synchroniser sync(carrier, { mode, {} }, 1, { { ue }, {} });
            sync.push({ 0, samples.size(), { samples.data() }, {} });
            sync.finish();
            EXPECT_EQ(sync.pull(), nullptr) << keys;
            EXPECT_TRUE(sync.take_events().empty());
        }
}

const carrier wide = make_carrier(30, 20);

TEST(never_locks, on_silence_or_a_tone)
{
    expect_no_lock(wide, [](std::vector<cfloat>&) {});
    expect_no_lock(wide, [](std::vector<cfloat>& samples) {
        fill_phase_ramp(1, -180e3 / wide.sample_rate(), samples.size(), samples.data());
    });
}

TEST(never_locks, on_noise)
{
    expect_no_lock(wide, [](std::vector<cfloat>& samples) {
        channel::add_noise(samples.data(), samples.size(), 1, 1, 0, 0);
    });
}

TEST(never_locks, on_short_bursts_of_wifi)
{
    interference::config config{ { {} } };
    config.interferers[0].burst_us = 60;
    expect_no_lock(wide, [&](std::vector<cfloat>& samples) {
        interference::generator(config, wide, -20, 1)
            .add_at_gnb(0, 0, samples.size(), samples.data());
    });
}

TEST(never_locks, on_recorded_wifi)
{
    for (const std::string standard : { "a", "n" }) {
        const auto path = test::shared_path("captures/wifi_11" + standard + "_cabled_20msps.ci16");
        SKIP_WITHOUT(path);
        std::vector<std::int16_t> parts(std::filesystem::file_size(path) / 2);
        std::ifstream(path, std::ios::binary)
            .read(reinterpret_cast<char*>(parts.data()), 2 * parts.size());
        // Holding each sample will do: the images are Wi-Fi too.
        expect_no_lock(wide, [&](std::vector<cfloat>& samples) {
            for (std::size_t i = 0; i < samples.size(); ++i) {
                const std::size_t at =
                    2 * std::size_t(i * 20e6 / wide.sample_rate()) % parts.size();
                samples[i] = cfloat(parts[at], parts[at + 1]);
            }
        });
    }
}

} // namespace
} // namespace gr::nru::sync
