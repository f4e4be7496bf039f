#include "recordings.h"

#include "support/random.h"

namespace gr::nru::iq {
namespace {

/// Gaussian values with an RMS of `level` times `full_scale`, limited to it, after some silence.
template <typename Value>
std::string burst(double level, double full_scale, double zero = 0)
{
    random_stream random(1, "test");
    std::vector<Value> values(60'000, zero);
    for (std::size_t i = 41'000; i < 46'000; ++i) {
        const double value = std::clamp(level * std::sqrt(2) * random.gaussian().real(), -1.0, 1.0);
        values[i] = zero + value * full_scale;
    }
    return bytes_of(values);
}

class diagnosis : public with_files
{
protected:
    static std::vector<std::string> of_file(const std::string& path, const std::string& format)
    {
        auto recording = open(path, as(format));
        read_runs(recording);
        return recording.diagnose();
    }

    std::vector<std::string> of(const std::string& bytes, const std::string& format) const
    {
        return of_file(folder.write("a.dat", bytes), format);
    }
};

TEST_F(diagnosis, names_the_true_sample_type_and_passes_sound_samples)
{
    for (const double level : { 0.03, 0.2 }) {
        const std::map<std::string, std::string> files = {
            { "cf32_le", burst<float>(level, 1) },
            { "cf64_le", burst<double>(level, 1) },
            { "ci16_le", burst<std::int16_t>(level, 32767) },
            { "ci8", burst<std::int8_t>(level, 127) },
            { "cu8", burst<std::uint8_t>(level, 127, 128) },
        };
        for (const auto& [truth, bytes] : files) {
            EXPECT_THAT(of(bytes, truth), IsEmpty()) << truth;
            for (const char* wrong : { "cf32_le", "ci16_le", "ci16_be", "ci8" }) {
                if (wrong == truth)
                    continue;
                EXPECT_THAT(of(bytes, wrong), testing::Contains(HasSubstr("like " + truth)))
                    << truth << " as " << wrong << " at " << level;
            }
        }
    }
}

TEST_F(diagnosis, names_clipping_and_silence)
{
    EXPECT_THAT(of(burst<std::int16_t>(0.7, 32767), "ci16"), ElementsAre(HasSubstr("clipped")));
    EXPECT_THAT(of(burst<float>(3, 0.25), "cf32"), ElementsAre(HasSubstr("clipped")));
    EXPECT_THAT(of(burst<float>(0, 1), "cf32"), ElementsAre(HasSubstr("is silent")));
    EXPECT_THAT(of(burst<std::uint8_t>(0, 1, 128), "cu8"), ElementsAre(HasSubstr("is silent")));
    EXPECT_THAT(of(burst<std::int16_t>(0.5, 2), "ci16"), ElementsAre(HasSubstr("almost silent")));
    EXPECT_THAT(of("", "ci16"), ElementsAre(HasSubstr("no samples")));
}

TEST_F(diagnosis, recognises_a_real_capture)
{
    const auto path = test::shared_path("captures/wifi_11a_cabled_20msps.ci16");
    SKIP_WITHOUT(path);
    EXPECT_THAT(of_file(path, ""), IsEmpty());
    EXPECT_THAT(of_file(path, "cf32"), testing::Contains(HasSubstr("like ci16_le")));
}

} // namespace
} // namespace gr::nru::iq
