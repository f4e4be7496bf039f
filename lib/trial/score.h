#pragma once

#include "trial/uplink.h"

#include <map>
#include <string>

namespace gr::nru {

/// The counts of one UE on one channel. docs/commands.md defines them.
struct score {
    unsigned rnti = 0;
    channel_kind channel = channel_kind::pucch;
    /// A count that has never been raised may be absent.
    std::map<std::string, std::uint64_t, std::less<>> counts;

    std::uint64_t operator[](std::string_view name) const
    {
        const auto found = counts.find(name);
        return found == counts.end() ? 0 : found->second;
    }

    /// Pools two runs of the same trial.
    score& operator+=(const score& other);
};

/// A share of events among chances.
struct rate_definition {
    const char* name;
    const char* events;
    const char* chances;
    /// The occasions that held the chances. The bits of one occasion fail together, so these, and
    /// not the chances, are the independent trials of a confidence interval.
    const char* trials;
};

const std::vector<rate_definition>& rate_definitions();

/// Nothing if there was no chance.
std::optional<double> rate_of(const score& score, const rate_definition& rate);

/// One line, with the rates and then the counts.
std::string to_json(const score& score);
std::vector<std::string> to_json(const std::vector<score>& scores);

/// The scoreboard for people.
std::string to_table(const std::vector<score>& scores);

} // namespace gr::nru
