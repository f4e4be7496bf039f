#include "sync/synchroniser.h"

#include <gmock/gmock.h>

namespace gr::nru::sync {
namespace {

const carrier narrow = make_carrier(30, 5);
const std::int64_t length = narrow.samples_per_slot();

struct seen_slot {
    received_slot slot;
    std::int64_t present = 0;
};

/// Feeds runs [first, end) of samples that hold their own index, modulo a million.
std::vector<seen_slot> cut(const std::vector<std::pair<std::int64_t, std::int64_t>>& runs,
                           std::int64_t chunk_length)
{
    const auto value = [](std::int64_t index) { return cfloat(index % 1'000'000); };
    synchroniser sync(narrow, {}, 1, {}, 7);
    std::vector<seen_slot> seen;
    const auto drain = [&] {
        while (const received_slot* slot = sync.pull()) {
            seen.push_back({ *slot });
            for (std::int64_t i = 0; i < length; ++i) {
                const cfloat sample = slot->antenna[0][i];
                seen.back().present += iq::is_finite(sample);
                ASSERT_TRUE(!iq::is_finite(sample) || sample == value(slot->start + i));
            }
        }
    };
    for (const auto& [first, end] : runs)
        for (std::int64_t at = first; at < end; at += chunk_length) {
            std::vector<cfloat> samples;
            for (std::int64_t i = at; i < std::min(end, at + chunk_length); ++i)
                samples.push_back(value(i));
            sync.push({ iq::sample_index(at), samples.size(), { samples.data() }, {} });
            drain();
        }
    sync.finish();
    drain();
    return seen;
}

TEST(aligned, marks_edges_and_skips_gaps_however_the_input_is_cut)
{
    const std::int64_t far = 1'000'000'000 * length;
    for (const std::int64_t chunk_length : { 1, 1000, 100'000 }) {
        const auto seen = cut({ { narrow.symbol_start(3), 2 * length + 5 },
                                { 2 * length + 9, 2 * length + 20 },
                                { far + 1, far + narrow.symbol_start(13) } },
                              chunk_length);
        ASSERT_EQ(seen.size(), 4U);
        EXPECT_EQ(seen[0].slot.number, 7U);
        EXPECT_EQ(seen[0].slot.first_symbol, 3U);
        EXPECT_EQ(seen[1].present, length);
        EXPECT_EQ(seen[2].present, 16);
        EXPECT_EQ(seen[2].slot.end_symbol, 14U);
        EXPECT_EQ(seen[3].slot.number, 1'000'000'007U);
        EXPECT_EQ(seen[3].slot.first_symbol, 0U);
        EXPECT_EQ(seen[3].slot.end_symbol, 13U);
    }
}

TEST(aligned, refuses_an_index_that_runs_backwards)
{
    EXPECT_THROW(cut({ { 0, 10 }, { 9, 20 } }, 100), bad_input);
}

} // namespace
} // namespace gr::nru::sync
