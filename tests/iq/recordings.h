#pragma once

#include "common/checks.h"
#include "common/files.h"
#include "iq/carrier_stream.h"

namespace gr::nru::iq {

using samples = std::vector<cfloat>;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

template <typename Value>
std::string bytes_of(const std::vector<Value>& values)
{
    return { reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value) };
}

/// Samples without a gap, of each antenna.
struct run {
    sample_index first = 0;
    std::array<samples, max_antennas> antenna;

    sample_index end() const { return first + antenna[0].size(); }
};

template <typename Source>
std::vector<run> read_runs(Source&& source)
{
    std::vector<run> runs;
    while (const auto next = source.read()) {
        EXPECT_GT(next->count, 0U);
        EXPECT_GE(next->first, runs.empty() ? 0 : runs.back().end());
        if (runs.empty() || runs.back().end() != next->first)
            runs.push_back({ next->first, {} });
        for (unsigned i = 0; i < max_antennas && next->antenna[i] != nullptr; ++i)
            runs.back().antenna[i].insert(runs.back().antenna[i].end(), next->antenna[i],
                                          next->antenna[i] + next->count);
    }
    return runs;
}

/// The first index and the end of each run.
using spans = std::vector<std::pair<sample_index, sample_index>>;

inline spans spans_of(const std::vector<run>& runs)
{
    spans result;
    for (const auto& one : runs)
        result.emplace_back(one.first, one.end());
    return result;
}

/// Sample i is i - j i.
inline samples ramp(unsigned count)
{
    samples values;
    for (unsigned i = 0; i < count; ++i)
        values.emplace_back(i, -1.0F * i);
    return values;
}

class with_files : public testing::Test
{
protected:
    /// Writes the pair "a", from the members of `global` and the elements of the lists.
    std::string sigmf(const std::string& data,
                      const std::string& global,
                      const std::string& captures = "",
                      const std::string& annotations = "") const
    {
        folder.write("a.sigmf-meta", R"({"global": {)" + global + R"(}, "captures": [)" + captures +
                                         R"(], "annotations": [)" + annotations + "]}");
        return folder.write("a.sigmf-data", data);
    }

    static reader open(const std::string& path, const read_options& options = {})
    {
        return { path, options, 1e6 };
    }

    static std::string refusal(const std::string& path, const read_options& options = {})
    {
        return test::refusal([&] { read_runs(open(path, options)); });
    }

    static read_options as(const std::string& format,
                           std::optional<double> rate = {},
                           std::optional<unsigned> antennas = {})
    {
        return { format, rate, antennas, false };
    }

    const std::string cf32 = R"("core:datatype": "cf32_le", "core:sample_rate": 2e6)";
    test::scratch_folder folder;
};

} // namespace gr::nru::iq
