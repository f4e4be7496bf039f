#include "recordings.h"

#include "support/text.h"

#include <fmt/core.h>

namespace gr::nru::iq {
namespace {

using namespace std::string_literals;
using sigmf_reading = with_files;

TEST_F(sigmf_reading, knows_every_complex_datatype)
{
    // 0.5 and -1, most significant byte first.
    const std::vector<std::array<std::string, 3>> types = {
        { "cf64", "\x3f\xe0\0\0\0\0\0\0"s, "\xbf\xf0\0\0\0\0\0\0"s },
        { "cf32", "\x3f\0\0\0"s, "\xbf\x80\0\0"s },
        { "ci32", "\x40\0\0\0"s, "\x80\0\0\0"s },
        { "cu32", "\xc0\0\0\0"s, "\0\0\0\0"s },
        { "ci16", "\x40\0"s, "\x80\0"s },
        { "cu16", "\xc0\0"s, "\0\0"s },
        { "ci8", "\x40"s, "\x80"s },
        { "cu8", "\xc0"s, "\0"s },
    };
    for (auto [type, real, imag] : types) {
        for (const char* order : { "_be", "_le" }) {
            const std::string name = real.size() == 1 ? type : type + order;
            const auto runs =
                read_runs(open(sigmf(real + imag, R"("core:datatype": ")" + name + '"')));
            EXPECT_THAT(runs.at(0).antenna[0], ElementsAre(cfloat(0.5, -1))) << name;
            std::reverse(real.begin(), real.end());
            std::reverse(imag.begin(), imag.end());
        }
    }
}

TEST_F(sigmf_reading, separates_the_channels_with_every_instruction_set)
{
    test::on_every_instruction_set([&] {
        for (unsigned antennas = 1; antennas <= max_antennas; ++antennas) {
            const unsigned count = max_chunk_length + 37;
            const samples stored = ramp(count * antennas);
            const auto runs = read_runs(open(sigmf(
                bytes_of(stored), fmt::format(R"({}, "core:num_channels": {})", cf32, antennas))));
            ASSERT_EQ(spans_of(runs), (spans{ { 0, count } }));
            for (unsigned i = 0; i < stored.size(); ++i)
                ASSERT_EQ(runs[0].antenna[i % antennas][i / antennas], stored[i]);
        }
    });
}

TEST_F(sigmf_reading, opens_either_file_or_the_stem)
{
    sigmf(bytes_of(ramp(3)), cf32, R"({"core:sample_start": 0, "core:frequency": 5.18e9})");
    for (const char* name : { "a", "a.sigmf-meta", "a.sigmf-data" }) {
        auto recording = open(folder / name);
        EXPECT_EQ(recording.info().rate, 2e6);
        EXPECT_EQ(recording.info().frequency_hz, 5.18e9);
        EXPECT_EQ(read_runs(recording).at(0).antenna[0], ramp(3));
        EXPECT_THAT(recording.warnings(), IsEmpty());
    }
}

TEST_F(sigmf_reading, jumps_over_gaps_and_warns_of_steps_back)
{
    auto recording = open(sigmf(bytes_of(ramp(10)), cf32 + R"(, "core:offset": 100)", R"(
        {"core:sample_start": 100, "core:global_index": 500},
        {"core:sample_start": 102},
        {"core:sample_start": 104, "core:global_index": 1000000000000500},
        {"core:sample_start": 106, "core:global_index": 0},
        {"core:sample_start": 108, "core:global_index": 3})"));
    const sample_index far = 1'000'000'000'000'000;
    EXPECT_EQ(spans_of(read_runs(recording)),
              (spans{ { 0, 4 }, { far, far + 4 }, { far + 5, far + 7 } }));
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("steps back")));
}

TEST_F(sigmf_reading, measures_gaps_by_datetime_where_no_index_is_given)
{
    auto recording = open(sigmf(bytes_of(ramp(10)), cf32, R"(
        {"core:sample_start": 0, "core:datetime": "2025-12-31T23:59:59.999999Z"},
        {"core:sample_start": 2, "core:datetime": "2026-01-01T00:00:00.000001Z"},
        {"core:sample_start": 4, "core:datetime": "2026-01-01T00:00:00.000049500Z"},
        {"core:sample_start": 6, "core:datetime": "noon"},
        {"core:sample_start": 8, "core:datetime": "2026-01-01T00:00:01Z"})"));
    EXPECT_EQ(spans_of(read_runs(recording)),
              (spans{ { 0, 4 }, { 101, 105 }, { 2'000'002, 2'000'004 } }));
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("measured by core:datetime")));
}

TEST_F(sigmf_reading, prefers_the_index_to_the_datetime)
{
    auto recording = open(sigmf(bytes_of(ramp(4)), cf32, R"(
        {"core:sample_start": 0, "core:datetime": "2026-01-01T00:00:00.000000Z"},
        {"core:sample_start": 2, "core:datetime": "2026-01-01T00:00:00.500000Z",
         "core:global_index": 2})"));
    EXPECT_EQ(spans_of(read_runs(recording)), (spans{ { 0, 4 } }));
    EXPECT_THAT(recording.warnings(), IsEmpty());
}

TEST_F(sigmf_reading, warns_of_a_gap_that_a_coarse_datetime_cannot_measure)
{
    auto recording = open(sigmf(bytes_of(ramp(4)), cf32, R"(
        {"core:sample_start": 0, "core:datetime": "2026-01-01T00:00:00.000Z"},
        {"core:sample_start": 2, "core:datetime": "2026-01-01T00:00:00.020Z"})"));
    EXPECT_EQ(spans_of(read_runs(recording)), (spans{ { 0, 4 } }));
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("too coarsely")));
}

TEST_F(sigmf_reading, skips_the_headers_and_trailer_of_a_named_dataset)
{
    const std::string data = bytes_of(ramp(4));
    folder.write("other.dat", "abc" + data.substr(0, 8) + "defgh" + data.substr(8) + "the trailer");
    auto recording =
        open(sigmf("", cf32 + R"(, "core:dataset": "other.dat", "core:trailing_bytes": 11)",
                   R"({"core:sample_start": 0, "core:header_bytes": 3},
                      {"core:sample_start": 1, "core:header_bytes": 5})"));
    EXPECT_EQ(read_runs(recording).at(0).antenna[0], ramp(4));
    EXPECT_THAT(recording.warnings(), IsEmpty());
}

TEST_F(sigmf_reading, tells_how_long_a_cut_file_claims_to_be)
{
    auto recording = open(sigmf(bytes_of(ramp(5)).substr(0, 37), cf32,
                                R"({"core:sample_start": 0},
                                   {"core:sample_start": 8, "core:global_index": 20})",
                                R"({"core:sample_start": 9, "core:sample_count": 2})"));
    EXPECT_EQ(read_runs(recording).at(0).antenna[0], ramp(4));
    EXPECT_EQ(recording.claimed_length(), 23U);
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("cut short")));
}

TEST_F(sigmf_reading, takes_metadata_as_people_save_it)
{
    const std::string text = "{\r\n\"Global\": {\"CORE:DATATYPE\": \"CF32_LE\", \"x:y\": \"\xe9\","
                             "\"core:sample_rate\": \"20 Msps\", \"core:num_channels\": \"2\"},\r\n"
                             "\"captures\": [{\"core:frequency\": \"5180 MHz\"}]}";
    std::string utf16 = "\xff\xfe";
    for (const char letter : text)
        utf16 += { letter, '\0' };
    folder.write("a.sigmf-data", "");
    for (const auto& saved : { text, "\xef\xbb\xbf" + text, utf16 }) {
        const recording_info info = open(folder.write("a.sigmf-meta", saved)).info();
        EXPECT_EQ(info.rate, 20e6);
        EXPECT_EQ(info.antennas, 2U);
        EXPECT_EQ(info.frequency_hz, 5.18e9);
    }
}

TEST_F(sigmf_reading, explains_its_refusals)
{
    const auto with = [&](const std::string& more) { return refusal(sigmf("", cf32 + more)); };
    EXPECT_THAT(refusal(sigmf("", R"("core:datatype": "rf32_le")")), HasSubstr("real-valued"));
    EXPECT_THAT(refusal(sigmf("", "")), HasSubstr("core:datatype: this key is required"));
    EXPECT_THAT(with(R"(, "Core:Sample_Rate": 1)"), HasSubstr("given twice"));
    EXPECT_THAT(with(R"(, "core:num_channels": 9)"), HasSubstr("num_channels: 9 is not allowed"));
    EXPECT_THAT(with(R"(, "core:dataset": "../x")"), HasSubstr("beside the metadata"));
    EXPECT_THAT(with(","), HasSubstr("line 1"));
    EXPECT_THAT(with(R"(, "x": )" + std::string(99, '[')), HasSubstr("nested deeper"));
    EXPECT_THAT(refusal(sigmf("", cf32, R"({"core:sample_start": 2}, {"core:sample_start": 1})")),
                HasSubstr("captures[1]"));

    const std::string path = sigmf("", cf32 + R"(, "core:num_channels": 1)");
    EXPECT_THAT(refusal(path, as("sc16")), HasSubstr("--format ci16_le contradicts"));
    EXPECT_THAT(refusal(path, as("", 3e6)), HasSubstr("--rate 3000000 contradicts"));
    EXPECT_THAT(refusal(path, as("", {}, 2)), HasSubstr("--antennas 2 contradicts"));
    EXPECT_EQ(refusal(path, as("fc32", 2e6, 1)), "accepted");
    EXPECT_THAT(refusal(folder.write("b.sigmf-data", "")), HasSubstr("b.sigmf-meta, is missing"));
}

TEST_F(sigmf_reading, opens_with_very_many_annotations)
{
    std::string notes = "{}";
    for (unsigned i = 0; i < 300'000; ++i)
        notes += fmt::format(R"(,{{"core:sample_start":{}}})", i);
    EXPECT_EQ(open(sigmf("", cf32, "", notes)).claimed_length(), 299'999U);
}

TEST_F(sigmf_reading, reads_archives_made_by_tar)
{
    sigmf(bytes_of(ramp(30000)), cf32);
    const auto pack = [&](const char* flags, const char* name, const char* members) {
        const auto command =
            fmt::format("cd '{}' && tar {} {} {}", folder / "", flags, name, members);
        EXPECT_EQ(std::system(command.c_str()), 0);
        return folder / name;
    };
    for (const auto& path : { pack("cf", "b.sigmf", "a.sigmf-data a.sigmf-meta"),
                              pack("czf", "b.sigmf.gz", "a.sigmf-data a.sigmf-meta") })
        EXPECT_EQ(read_runs(open(path)).at(0).antenna[0], ramp(30000));

    const std::string whole =
        read_file(pack("cf", "c.sigmf", "a.sigmf-meta a.sigmf-data"), 1 << 20);
    auto cut = open(folder.write("cut.sigmf", whole.substr(0, 3 * 512 + 8 * 20000)));
    EXPECT_EQ(read_runs(cut).at(0).antenna[0], ramp(20000));
    EXPECT_EQ(cut.claimed_length(), 30000U);
    EXPECT_THAT(refusal(pack("cf", "d.sigmf", "a.sigmf-meta")), HasSubstr("does not hold"));
}

} // namespace
} // namespace gr::nru::iq
