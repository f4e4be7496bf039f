#include "recordings.h"

#include "iq/annotator.h"
#include "iq/writer.h"
#include "support/text.h"

#include <sys/resource.h>

#include <csignal>

namespace gr::nru::iq {
namespace {

using nlohmann::json;

class writing : public with_files
{
protected:
    writing() { options.rate = 2e6; }

    json metadata() const { return json::parse(read_file(folder / "a.sigmf-meta", 1 << 24)); }

    chunk piece(sample_index first, std::size_t count) const
    {
        return { first, count, { values.data(), values.data() + 1 }, std::nullopt };
    }

    const samples values = ramp(20'001);
    write_options options;
};

TEST_F(writing, is_readable_at_every_moment)
{
    options.antennas = 2;
    options.frequency_hz = 5.18e9;
    options.fields = { { "first_slot", "3" } };
    writer out(folder / "a", options);
    EXPECT_EQ(open(folder / "a").info().frequency_hz, 5.18e9);
    EXPECT_EQ(metadata()["captures"],
              json::parse(R"([{"core:sample_start": 0, "core:frequency": 5.18e9}])"));
    out.write(piece(7, 20'000));
    out.write(piece(30'007, 5));

    const auto runs = read_runs(open(out.path()));
    ASSERT_EQ(spans_of(runs), (spans{ { 0, 20'000 }, { 30'000, 30'005 } }));
    EXPECT_EQ(runs[0].antenna[1], samples(values.begin() + 1, values.end()));
    EXPECT_EQ(metadata()["captures"][1], json::parse(R"({"core:sample_start": 20000,
        "core:global_index": 30007, "core:frequency": 5.18e9})"));
    EXPECT_EQ(metadata()["global"]["nru:first_slot"], 3);

    out.finish();
    std::filesystem::resize_file(out.path(), 16 * 20'002);
    EXPECT_EQ(open(out.path()).claimed_length(), 30'005U);
}

TEST_F(writing, leaves_a_readable_recording_when_the_disk_fills)
{
    writer out(folder / "a", options);
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{ 8003, before.rlim_max };
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    EXPECT_THROW(out.write(piece(0, 2000)), std::system_error);
    setrlimit(RLIMIT_FSIZE, &before);
    std::signal(SIGXFSZ, handler);
    EXPECT_EQ(read_runs(open(out.path())).at(0).antenna[0], ramp(1000));
}

TEST_F(writing, counts_what_raw_integers_cannot_hold)
{
    writer out(folder / "a.ci16", options);
    out.write(piece(0, 3));
    out.write(piece(10, 1));
    EXPECT_EQ(out.clipped_samples(), 1U);
    EXPECT_EQ(out.unmarked_gap_samples(), 7U);
    EXPECT_EQ(read_file(out.path(), 99),
              bytes_of<std::int16_t>({ 0, 0, 32767, -32768, 32767, -32768, 0, 0 }));
}

TEST_F(writing, replaces_a_file_only_when_told_to)
{
    for (const char* name : { "a.cf32", "b.sigmf-data", "c.sigmf-meta" }) {
        const std::string path = folder.write(name, "precious");
        options.overwrite = false;
        EXPECT_THAT(test::refusal([&] { writer(path, options); }), HasSubstr("exists already"));
        EXPECT_EQ(read_file(path, 99), "precious");
        options.overwrite = true;
        writer(path, options).write(piece(0, 2));
        EXPECT_EQ(read_runs(open(path)).at(0).antenna[0], ramp(2));
    }
}

TEST_F(writing, annotates_in_order_and_keeps_what_others_wrote)
{
    const std::string path =
        sigmf(bytes_of(values), cf32 + R"(, "core:author": "Zoë", "core:offset": 10)",
              R"({"core:sample_start": 10, "x:y": [1]},
                 {"core:sample_start": 110, "core:global_index": 1010})",
              R"({"core:sample_start": 200, "core:label": "theirs"})");
    const json before = metadata();
    for (const char* label : { "first run", "second run" }) {
        annotator notes(path);
        for (unsigned i = 0; i < 10'000; ++i)
            notes.add({ 1000 + (i ^ 1), 1, std::nullopt, label, {} });
        notes.commit();
    }
    const json after = metadata();
    EXPECT_EQ(after["captures"], before["captures"]);
    EXPECT_EQ(after["global"]["core:author"], "Zoë");
    EXPECT_EQ(after["global"]["core:extensions"].size(), 1U);
    const json& notes = after["annotations"];
    ASSERT_EQ(notes.size(), 10'001U);
    EXPECT_EQ(notes[0]["core:label"], "second run");
    EXPECT_EQ(notes[90], before["annotations"][0]);
    EXPECT_TRUE(std::is_sorted(notes.begin(), notes.end(), [](const json& a, const json& b) {
        return a["core:sample_start"] < b["core:sample_start"];
    }));
    EXPECT_EQ(read_file(path, 1 << 20), bytes_of(values));
}

TEST_F(writing, annotates_stored_samples_and_only_at_commit)
{
    const std::string path = sigmf(bytes_of(values), cf32, R"({"core:sample_start": 0},
        {"core:sample_start": 100, "core:global_index": 1000})");
    annotator notes(path);
    notes.add({ 90, 920, std::pair(-1e6, 1e6), "PUCCH", { { "slot", "4" } } });
    EXPECT_THAT(metadata()["annotations"], IsEmpty());
    notes.commit();
    EXPECT_EQ(metadata()["annotations"], json::parse(R"([{"core:sample_start": 90,
        "core:sample_count": 20, "core:freq_lower_edge": -1e6, "core:freq_upper_edge": 1e6,
        "core:label": "PUCCH", "core:generator": "gr-nru", "nru:slot": 4}])"));
}

TEST_F(writing, refuses_to_annotate_what_it_would_damage)
{
    const auto refusal_of = [](const std::string& path) {
        return test::refusal([&] { annotator{ path }; });
    };
    EXPECT_THAT(refusal_of(folder.write("b.cf32", "")), HasSubstr("only a SigMF recording"));
    EXPECT_THAT(refusal_of(sigmf("", cf32 + ", \"core:author\": \"Zo\xeb\"")),
                HasSubstr("legacy code page"));
}

} // namespace
} // namespace gr::nru::iq
