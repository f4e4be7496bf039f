#include "access/channel_access.h"

#include "access/timing.h"
#include "carrier/interlace.h"
#include "support/random.h"

namespace gr::nru::access {
namespace {

reason reason_for(channel_state state)
{
    if (state == channel_state::idle)
        return reason::idle;
    return state == channel_state::busy ? reason::busy : reason::not_sensed;
}

/// The RB sets to send on, of those that are clear.
rb_set_indices choose(const request& request, const rb_set_indices& clear)
{
    if (request.kind == burst_kind::pusch)
        return clear == request.rb_sets ? clear : rb_set_indices{};
    return clear.empty() ? clear : rb_set_indices{ clear.front() };
}

} // namespace

channel_access::channel_access(const config& config,
                               const carrier& carrier,
                               std::uint64_t seed,
                               unsigned rnti)
    : d_config(config), d_carrier(carrier), d_class(priority_class_of(config)), d_seed(seed),
      d_rnti(rnti), d_rb_sets(rb_sets(carrier).size(), { contention_window(config), std::nullopt })
{
}

bool channel_access::senses() const
{
    return d_config.type != access_type::none && d_config.type != access_type::type_2c;
}

tick_index channel_access::ticks_needed(const request& request) const
{
    if (!senses())
        return 0;
    const nanoseconds start = plan(request, request.start_symbols.back()).start;
    return std::max<tick_index>(tick_from(start - d_config.lead), 0);
}

decision channel_access::decide(const request& request, const sensing_history& history)
{
    decision result;
    for (const unsigned symbol : request.start_symbols) {
        result = attempt(request, symbol, history);
        if (result.granted()) {
            // Each access takes a new counter.
            for (auto& each : d_rb_sets)
                each.running.reset();
            d_granted_until = result.end;
            break;
        }
    }
    return result;
}

/// The burst's times, if it starts at this symbol.
decision channel_access::plan(const request& request, unsigned start_symbol) const
{
    decision result;
    result.start_symbol = start_symbol;
    result.start = time_of(d_carrier, request.slot, start_symbol);
    result.end = time_of(d_carrier, request.slot, request.end_symbol);

    // Only the scheduled start is extended, and only into a gap (TS 37.213 4.2.1.0.1).
    const nanoseconds silent_since = d_occupancy ? d_occupancy->end : nanoseconds{};
    if (start_symbol == request.start_symbols.front() && result.start > silent_since) {
        result.extension_samples = extension_samples(d_config, d_carrier, start_symbol);
        result.start -= duration_of(d_carrier, result.extension_samples);
    }
    return result;
}

decision channel_access::attempt(const request& request,
                                 unsigned start_symbol,
                                 const sensing_history& history)
{
    decision result = plan(request, start_symbol);
    if (d_config.type == access_type::semi_static &&
        !fits_frame_period(d_config, result.start, result.end)) {
        result.reason = reason::idle_period;
        return result;
    }
    if (try_to_continue(request, result))
        return result;

    if (result.end - result.start > occupancy_limit(d_config)) {
        result.reason = reason::occupancy_limit;
    } else if (senses()) {
        sense(request, listener(history, result.start, d_config.lead), result);
    } else {
        result.reason = reason::no_sensing;
        result.clear = request.rb_sets;
    }
    result.chosen = choose(request, result.clear);
    return result;
}

/// TS 37.213 4.0 and 4.2.1.0.1. Returns whether the burst before settles the decision.
bool channel_access::try_to_continue(const request& request, decision& result) const
{
    // An extension makes the gap 16 us only to the nearest sample.
    if (!d_config.continue_bursts || d_config.type == access_type::none || !d_occupancy ||
        result.start - d_occupancy->end > short_gap + duration_of(d_carrier, 1))
        return false;

    const rb_set_indices& held = d_occupancy->rb_sets;
    rb_set_indices clear;
    for (const unsigned rb_set : request.rb_sets)
        if (std::count(held.begin(), held.end(), rb_set) > 0)
            clear.push_back(rb_set);
    if (choose(request, clear).empty())
        return false;

    if (result.end - d_occupancy->start > occupancy_limit(d_config)) {
        result.reason = reason::occupancy_limit;
    } else {
        result.reason = reason::continued;
        result.clear = clear;
        result.chosen = choose(request, clear);
    }
    return true;
}

/// Fills in the clear RB sets. A refusal takes the reason of the first one that failed.
void channel_access::sense(const request& request, const listener& listener, decision& result)
{
    result.age = listener.age();
    result.reason = reason::idle;
    for (const unsigned rb_set : request.rb_sets) {
        result.counted_down[rb_set] = counts_down(request, rb_set);
        const reason found = result.counted_down[rb_set]
                                 ? count_down(request, rb_set, listener, result.start)
                                 : reason_for(fixed_window(rb_set, listener, result.start));
        if (found == reason::idle)
            result.clear.push_back(rb_set);
        else if (result.reason == reason::idle)
            result.reason = found;
    }
    if (!choose(request, result.clear).empty())
        result.reason = reason::idle;
}

/// TS 37.213 4.2.1.0.4. The RB set that is drawn stays the same until the next access.
bool channel_access::counts_down(const request& request, unsigned rb_set) const
{
    if (d_config.type != access_type::type_1)
        return false;
    if (request.kind == burst_kind::pucch || d_config.multi_channel == multi_channel_access::each)
        return true;
    random_stream random(d_seed, "type 1 channel", d_rnti, d_granted_until.count());
    return rb_set == request.rb_sets[random.below(request.rb_sets.size())];
}

reason channel_access::count_down(const request& request,
                                  unsigned rb_set,
                                  const listener& listener,
                                  nanoseconds start)
{
    auto& [window, running, failed_at] = d_rb_sets.at(rb_set);
    if (!running) {
        const unsigned size = window.use(start, request.is_retransmission);
        random_stream random(d_seed, "backoff", d_rnti, start.count() * max_rb_sets + rb_set);

        // It begins when the last burst ends. If that burst does not bind this one, it may begin
        // earlier, so that an idle channel is always won.
        nanoseconds begin = d_granted_until;
        if (!d_config.continue_bursts || !d_occupancy || d_occupancy->end != d_granted_until)
            begin = std::min(begin, start - countdown::idle_duration(d_class.defer_slots, size));
        running.emplace(rb_set, d_class.defer_slots, random.below(size + 1),
                        std::max(begin, failed_at));
    }

    if (!running->run_until(listener, start)) {
        const channel_state state = listener.defer(rb_set, start, d_class.defer_slots);
        return state == channel_state::idle ? reason::backoff : reason_for(state);
    }
    const channel_state state = running->last_check(listener, start);
    if (state != channel_state::idle) {
        running.reset();
        failed_at = start;
    }
    return reason_for(state);
}

/// The window of a type without a counter. Type 1 uses that of Type 2A on its other RB sets.
channel_state
channel_access::fixed_window(unsigned rb_set, const listener& listener, nanoseconds start) const
{
    if (d_config.type == access_type::type_2b)
        return listener.type_2b(rb_set, start);
    if (d_config.type == access_type::semi_static)
        return listener.slot(rb_set, start);
    return listener.defer(rb_set, start, 1);
}

void channel_access::note_sent(const request& request, const decision& decision)
{
    const bool goes_on = d_occupancy && decision.reason == reason::continued;
    const nanoseconds start = goes_on ? d_occupancy->start : decision.start;
    d_occupancy = occupancy{ start, decision.end, decision.chosen };
    if (d_config.type != access_type::type_1 || request.kind != burst_kind::pusch)
        return;
    const bool whole = decision.start_symbol == request.start_symbols.front();
    for (const unsigned rb_set : decision.chosen)
        d_rb_sets.at(rb_set).window.note_pusch(request.slot, start, decision.end, whole);
}

void channel_access::note_feedback(const pusch_feedback& feedback)
{
    for (auto& each : d_rb_sets)
        each.window.note_feedback(feedback);
}

tick_range channel_access::heard_during(const decision& decision) const
{
    return { tick_at(decision.start), tick_from(decision.end + d_config.blanking) };
}

std::optional<channel_state> channel_access::audit(const decision& decision,
                                                   const sensing_history& history) const
{
    if (decision.reason != reason::idle)
        return std::nullopt;
    const listener on_time(history);
    channel_state worst = channel_state::idle;
    for (const unsigned rb_set : decision.chosen)
        worst = std::max(worst, decision.counted_down[rb_set]
                                    ? on_time.defer(rb_set, decision.start, d_class.defer_slots)
                                    : fixed_window(rb_set, on_time, decision.start));
    return worst;
}

} // namespace gr::nru::access
