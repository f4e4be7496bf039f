#include "recordings.h"

#include "support/random.h"
#include "support/text.h"

#include <gnuradio/blocks/file_meta_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/blocks/wavfile_sink.h>
#include <gnuradio/top_block.h>
#include <sys/stat.h>

#include <fstream>
#include <thread>

namespace gr::nru::iq {
namespace {

class reading : public with_files
{
protected:
    /// 100 samples from the real sink: a foreign tag at 25, and 1000 samples lost before 70.
    std::string record_file_meta(const std::string& name, bool detached) const
    {
        const auto tag = [](unsigned offset, const char* key, const pmt::pmt_t& value) {
            tag_t made;
            made.offset = offset;
            made.key = pmt::mp(key);
            made.value = value;
            return made;
        };
        const auto time = [](double fraction) {
            return pmt::make_tuple(pmt::from_uint64(1'700'000'000), pmt::from_double(fraction));
        };
        const std::vector<tag_t> tags = { tag(0, "rx_time", time(0.25)),
                                          tag(0, "rx_freq", pmt::from_double(5.18e9)),
                                          tag(25, "note", pmt::make_f32vector(3, 1)),
                                          tag(70, "rx_time", time(0.25 + 1070 / 2e6)) };
        const auto sink = blocks::file_meta_sink::make(sizeof(cfloat), folder / name, 2e6, 1,
                                                       blocks::GR_FILE_FLOAT, true, 16,
                                                       pmt::make_dict(), detached);
        const auto graph = make_top_block("record");
        graph->connect(blocks::vector_source_c::make(ramp(100), false, 1, tags), 0, sink, 0);
        graph->run();
        sink->close();
        return folder / name;
    }

    /// 1000 samples of 0.5 - 0.25j, written by libsndfile.
    std::string record_wav(blocks::wavfile_format_t format,
                           blocks::wavfile_subformat_t coding,
                           int channels = 2) const
    {
        std::string path = folder / "a.wav";
        const auto sink =
            blocks::wavfile_sink::make(path.c_str(), channels, 20'000'000, format, coding);
        const auto graph = make_top_block("record");
        for (int i = 0; i < channels; ++i)
            graph->connect(blocks::vector_source_f::make(std::vector<float>(1000, i ? -0.25 : 0.5)),
                           0, sink, i);
        graph->run();
        sink->close();
        return path;
    }

    static std::string contents(const std::string& path) { return read_file(path, 1 << 20); }
};

TEST_F(reading, takes_the_type_of_a_raw_file_from_the_flag_or_the_ending)
{
    const std::string data = bytes_of<std::int16_t>({ 16384, -32768 });
    for (const auto& [name, flag] :
         { std::pair("a.SC16", ""), std::pair("a.dat", "ci16"), std::pair("a.cf32", "sc16") }) {
        auto recording = open(folder.write(name, data), as(flag));
        EXPECT_EQ(recording.info().rate, 1e6);
        EXPECT_THAT(read_runs(recording).at(0).antenna[0], ElementsAre(cfloat(0.5, -1)));
    }
    EXPECT_THAT(refusal(folder / "a.dat"), HasSubstr("give --format"));
    EXPECT_THAT(refusal(folder / "a.dat", as("cf33")), HasSubstr("not a sample type"));
    EXPECT_THAT(refusal(folder / "a.dat", as("ci8", NAN)), HasSubstr("sample rate"));
    EXPECT_THAT(refusal(folder / "absent.cf32"), HasSubstr("cannot be read"));
}

TEST_F(reading, swaps_i_and_q_when_asked)
{
    const auto path = folder.write("a.cf32", bytes_of<cfloat>({ { 1, 2 } }));
    EXPECT_THAT(read_runs(open(path, { "", {}, {}, true })).at(0).antenna[0],
                ElementsAre(cfloat(2, 1)));
}

TEST_F(reading, counts_samples_that_are_not_finite)
{
    auto recording =
        open(folder.write("a.cf32", bytes_of<cfloat>({ { NAN, NAN }, 3e38, { 0, INFINITY } })));
    EXPECT_TRUE(std::isnan(read_runs(recording).at(0).antenna[0].at(0).real()));
    EXPECT_EQ(recording.non_finite_samples(), 2U);
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("not finite")));
}

TEST_F(reading, joins_samples_that_a_pipe_splits)
{
    const std::string path = folder / "pipe";
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    std::thread sender([&] {
        std::ofstream pipe(path);
        const std::string data = bytes_of(ramp(5000)) + "cut";
        for (std::size_t i = 0; i < data.size(); i += 13)
            pipe << data.substr(i, 13) << std::flush;
    });
    auto recording = open(path, as("cf32"));
    EXPECT_EQ(read_runs(recording).at(0).antenna[0], ramp(5000));
    sender.join();
    EXPECT_FALSE(recording.info().can_be_read_again);
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("cut short")));
}

TEST_F(reading, follows_the_times_of_a_file_meta_sink)
{
    for (const auto& path :
         { record_file_meta("a", false), record_file_meta("b", true), folder / "b.hdr" }) {
        auto recording = open(path);
        EXPECT_EQ(recording.info().rate, 2e6);
        EXPECT_EQ(recording.info().frequency_hz, 5.18e9);
        const auto runs = read_runs(recording);
        ASSERT_EQ(spans_of(runs), (spans{ { 0, 70 }, { 1070, 1100 } }));
        EXPECT_EQ(runs[0].antenna[0], ramp(70));
        EXPECT_EQ(runs[1].antenna[0].back(), ramp(100).back());
        EXPECT_THAT(recording.warnings(), IsEmpty());
    }
}

TEST_F(reading, saves_the_last_segment_of_a_killed_file_meta_sink)
{
    std::string bytes = contents(record_file_meta("a", false));
    bytes.replace(bytes.rfind("bytes") + 6, 8, 8, '\0');
    auto recording = open(folder.write("killed", bytes));
    EXPECT_EQ(spans_of(read_runs(recording)), (spans{ { 0, 70 }, { 1070, 1100 } }));
    EXPECT_THAT(recording.warnings(), ElementsAre(HasSubstr("not closed")));
}

TEST_F(reading, knows_the_codings_of_wav_and_rf64)
{
    using namespace blocks;
    for (const auto format : { FORMAT_WAV, FORMAT_RF64 }) {
        for (const auto coding : { FORMAT_PCM_U8, FORMAT_PCM_16, FORMAT_PCM_24, FORMAT_PCM_32,
                                   FORMAT_FLOAT, FORMAT_DOUBLE }) {
            auto recording = open(record_wav(format, coding));
            EXPECT_EQ(recording.info().rate, 20e6);
            const samples values = read_runs(recording).at(0).antenna[0];
            EXPECT_EQ(values.size(), 1000U);
            EXPECT_LT(std::abs(values.back() - cfloat(0.5, -0.25)), 0.01);
            EXPECT_THAT(recording.warnings(), IsEmpty());
        }
    }
    EXPECT_THAT(refusal(record_wav(FORMAT_WAV, FORMAT_PCM_16, 1)), HasSubstr("1 channel"));
}

TEST_F(reading, gives_what_a_cut_wav_holds)
{
    const std::string bytes = contents(record_wav(blocks::FORMAT_WAV, blocks::FORMAT_PCM_16));
    auto recording = open(folder.write("cut.wav", bytes.substr(0, bytes.size() - 400)));
    EXPECT_EQ(spans_of(read_runs(recording)), (spans{ { 0, 900 } }));
    EXPECT_EQ(recording.claimed_length(), 1000U);
}

TEST_F(reading, reads_or_refuses_damaged_files)
{
    const std::string captures = R"({"core:sample_start": 1, "core:header_bytes": 2},
        {"core:sample_start": 30, "core:global_index": 4000000000000000000})";
    sigmf(bytes_of(ramp(50)), cf32, captures);
    random_stream random(1, "test");
    for (const auto& path : { record_file_meta("meta", false), folder / "a.sigmf-meta",
                              record_wav(blocks::FORMAT_RF64, blocks::FORMAT_PCM_24) }) {
        const std::string sound = contents(path).substr(0, 900);
        for (unsigned trial = 0; trial < 1000; ++trial) {
            std::string bytes = sound.substr(0, sound.size() - random.below(sound.size() / 20));
            bytes[random.below(bytes.size())] = "\0\377\1779-"[trial % 5];
            std::ofstream(path) << bytes;
            EXPECT_NO_THROW(refusal(path));
        }
    }
}

} // namespace
} // namespace gr::nru::iq
