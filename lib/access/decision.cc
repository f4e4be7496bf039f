#include "access/decision.h"

namespace gr::nru::access {
namespace {

struct wording {
    const char* name;
    const char* phrase;
};

/// In the order of the enumerators.
constexpr std::array<wording, 8> wordings = { {
    { "idle", "the channel was idle" },
    { "no_sensing", "this access type does not sense" },
    { "continued", "it continues a burst that has the channel" },
    { "busy", "the channel was busy" },
    { "not_sensed", "the sensing window was not heard" },
    { "backoff", "the backoff counter had not reached zero" },
    { "occupancy_limit", "the burst would exceed the longest channel occupancy" },
    { "idle_period", "the burst would reach into the idle end of the frame period" },
} };

} // namespace

const char* name_of(reason reason) { return wordings.at(static_cast<std::size_t>(reason)).name; }

const char* describe(reason reason) { return wordings.at(static_cast<std::size_t>(reason)).phrase; }

} // namespace gr::nru::access
