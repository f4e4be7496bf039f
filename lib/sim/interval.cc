#include "sim/interval.h"

#include "support/error.h"
#include "support/text.h"

#include <boost/math/special_functions/beta.hpp>
#include <fmt/core.h>

namespace gr::nru::sim {

interval clopper_pearson(double rate, std::uint64_t trials)
{
    constexpr double tail = 0.025;
    // Not whole numbers where a trial holds several bits.
    const double events = std::min(rate, 1.0) * trials;
    const double others = trials - events;
    return { events > 0 ? boost::math::ibeta_inv(events, others + 1, tail) : 0,
             others > 0 ? boost::math::ibetac_inv(events + 1, others, tail) : 1 };
}

std::optional<interval> interval_of(const score& score, const rate_definition& rate)
{
    const auto value = rate_of(score, rate);
    return value ? std::optional(clopper_pearson(*value, score[rate.trials])) : std::nullopt;
}

const rate_definition& rate_named(std::string_view name)
{
    std::vector<std::string> names;
    for (const auto& rate : rate_definitions()) {
        if (rate.name == name)
            return rate;
        names.emplace_back(rate.name);
    }
    throw bad_input(
        fmt::format("\"{}\" is not a rate; expected {}", excerpt(name), list_alternatives(names)));
}

} // namespace gr::nru::sim
