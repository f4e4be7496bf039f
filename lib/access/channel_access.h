#pragma once

#include "access/contention_window.h"
#include "access/countdown.h"
#include "access/decision.h"

namespace gr::nru::access {

/// The uplink channel access of one UE (TS 37.213 4.2 and 4.3). Give it requests in time order.
class channel_access
{
public:
    channel_access(const config& config, const carrier& carrier, std::uint64_t seed, unsigned rnti);

    /// The decision is final once the history's end() has reached this tick. It is 0 for a type
    /// that does not sense. Ask after the request before has been dealt with.
    tick_index ticks_needed(const request& request) const;

    decision decide(const request& request, const sensing_history& history);

    /// Says that the burst just granted goes on the air. A later burst can then continue it, and
    /// its feedback counts. Without this call, each occasion is judged as if the UE had been
    /// silent.
    void note_sent(const request& request, const decision& decision);

    void note_feedback(const pusch_feedback& feedback);

    /// The ticks in which a radio hears this burst of its own, for sensing_history::ignore().
    tick_range heard_during(const decision& decision) const;

    /// Whether the standard's window, right before a granted burst, was idle; nothing if the burst
    /// needed none. The history must have reached tick_from(decision.start).
    std::optional<channel_state> audit(const decision& decision,
                                       const sensing_history& history) const;

private:
    struct rb_set_access {
        contention_window window;
        std::optional<countdown> running;
        /// When the last countdown failed its last check.
        nanoseconds failed_at = nanoseconds::min();
    };

    /// The burst on the air, since the access that opened it.
    struct occupancy {
        nanoseconds start{};
        nanoseconds end{};
        rb_set_indices rb_sets;
    };

    bool senses() const;
    decision plan(const request& request, unsigned start_symbol) const;
    decision attempt(const request& request, unsigned start_symbol, const sensing_history& history);
    bool try_to_continue(const request& request, decision& result) const;
    void sense(const request& request, const listener& listener, decision& result);
    bool counts_down(const request& request, unsigned rb_set) const;
    reason count_down(const request& request,
                      unsigned rb_set,
                      const listener& listener,
                      nanoseconds start);
    channel_state fixed_window(unsigned rb_set, const listener& listener, nanoseconds start) const;

    config d_config;
    carrier d_carrier;
    priority_class d_class;
    std::uint64_t d_seed;
    unsigned d_rnti;

    std::vector<rb_set_access> d_rb_sets;
    std::optional<occupancy> d_occupancy;
    /// The end of the last burst that was granted.
    nanoseconds d_granted_until{};
};

} // namespace gr::nru::access
