#include "access/contention_window.h"

#include <algorithm>
#include <array>

namespace gr::nru::access {
namespace {

using namespace std::chrono_literals;

/// Older occupancies are long overdue, and are forgotten.
constexpr std::size_t max_references = 256;

} // namespace

priority_class priority_class_of(const config& config)
{
    const nanoseconds longest = config.no_other_technology ? 10ms : 6ms;
    const std::array<priority_class, 4> table = {
        { { 2, 3, 7, 2ms }, { 2, 7, 15, 4ms }, { 3, 15, 1023, longest }, { 7, 15, 1023, longest } }
    };
    return table.at(config.priority_class - 1);
}

contention_window::contention_window(const config& config)
    : d_class(priority_class_of(config)), d_max_uses(config.max_window_uses),
      d_least_wait(config.no_other_technology ? 10ms : 5ms), d_window(d_class.min_window)
{
}

void contention_window::note_pusch(slot_index slot,
                                   nanoseconds occupancy_start,
                                   nanoseconds end,
                                   bool whole)
{
    if (occupancy_start == d_settled)
        return;
    if (d_references.empty() || d_references.back().start != occupancy_start) {
        if (d_references.size() == max_references)
            d_references.pop_front();
        d_references.push_back({ occupancy_start, end, end, slot });
    }
    reference& current = d_references.back();
    current.burst_end = end;
    if (!current.is_complete) {
        current.end = end;
        current.last_slot = slot;
        current.is_complete = whole;
    }
}

void contention_window::note_feedback(const pusch_feedback& feedback)
{
    for (auto& candidate : d_references) {
        if (feedback.slot < candidate.first_slot || feedback.slot > candidate.last_slot)
            continue;
        candidate.has_feedback = true;
        if (feedback.per_code_block_group) {
            candidate.group_acks += feedback.acks;
            candidate.groups += feedback.acks + feedback.nacks;
        } else if (feedback.acks > 0) {
            candidate.has_block_ack = true;
        }
    }
}

unsigned contention_window::use(nanoseconds start, bool is_retransmission)
{
    const auto latest = std::find_if(d_references.rbegin(), d_references.rend(),
                                     [](const reference& each) { return each.has_feedback; });
    if (latest != d_references.rend()) {
        update(latest->has_block_ack ||
               (latest->group_acks > 0 && 10 * latest->group_acks >= latest->groups));
        d_settled = latest->start;
        d_references.erase(d_references.begin(), latest.base());
    } else if (is_retransmission && is_feedback_overdue(start)) {
        update(false);
    }

    const unsigned used = d_window;
    d_uses_of_max = used == d_class.max_window ? d_uses_of_max + 1 : 0;
    if (d_uses_of_max == d_max_uses) {
        d_window = d_class.min_window;
        d_uses_of_max = 0;
    }
    return used;
}

bool contention_window::is_feedback_overdue(nanoseconds now) const
{
    const auto earliest = std::find_if(d_references.begin(), d_references.end(),
                                       [](const reference& each) { return each.is_after_update; });
    return earliest != d_references.end() &&
           now - earliest->end >
               std::max<nanoseconds>(d_least_wait, earliest->burst_end - earliest->start + 1ms);
}

void contention_window::update(bool success)
{
    d_window = success ? d_class.min_window : std::min(2 * d_window + 1, d_class.max_window);
    for (auto& each : d_references)
        each.is_after_update = false;
}

} // namespace gr::nru::access
