#pragma once

#include "harq/dci.h"
#include "support/document.h"

#include <variant>

namespace gr::nru::harq {

constexpr std::size_t max_events = 250'000;
constexpr std::size_t max_events_per_slot = 256;

struct feedback_event {
    std::int64_t slot = 0;
    bool lbt_failed = false;
    std::optional<unsigned> max_bits;
};

using event = std::variant<assignment, pusch, feedback_event>;

struct script {
    harq::config config;
    std::vector<event> events;
    /// One for each key that is given where it has no effect.
    std::vector<std::string> warnings;
};

/// Throws bad_input, which names the event and the key.
script read_script(const document& document);

} // namespace gr::nru::harq
