#include "emulated_usrp/radio_clock.h"

namespace gr::nru::emulated {

radio_clock::radio_clock(air& medium, double oscillator_error)
    : d_air(medium), d_free_speed(1 + oscillator_error),
      d_power_on(medium.catch_up()), d_registers{ d_free_speed, false, { d_power_on, 0.0 },
                                                  std::nullopt, 0,     -never }
{
}

radio_clock::registers radio_clock::read() const
{
    const std::lock_guard guard(d_mutex);
    return d_registers;
}

double radio_clock::speed() const { return read().speed; }

uhd::time_spec_t radio_clock::to_radio(double time) const
{
    const registers state = read();
    const anchor& from = state.next && time >= state.next->air_time ? *state.next : state.current;
    return from.radio_time + (time - from.air_time) * state.speed;
}

double radio_clock::to_air(const uhd::time_spec_t& time) const
{
    const registers state = read();
    const anchor from = state.next.value_or(state.current);
    return from.air_time + (time - from.radio_time).get_real_secs() / state.speed;
}

uhd::time_spec_t radio_clock::now()
{
    // A host that slept for a second takes the pulse for granted, however slow the air is.
    const registers state = read();
    if (state.next && wall_seconds() >= state.next_was_set + 1)
        return to_radio(wait_until(state.next->air_time));
    return to_radio(d_air.catch_up());
}

uhd::time_spec_t radio_clock::last_pps()
{
    // A host that polls gives up after about a second of the wall clock, so the edge is awaited.
    const bool is_polling = wall_seconds() < read().pps_was_read + 0.1;
    const double edge = pps_edge(d_air.catch_up(), is_polling ? 1 : 0);
    wait_until(edge);
    const uhd::time_spec_t latched = to_radio(edge);
    const std::lock_guard guard(d_mutex);
    d_registers.pps_was_read = is_polling ? -never : wall_seconds();
    return latched;
}

std::int64_t radio_clock::gps_seconds()
{
    const auto seconds = static_cast<std::int64_t>(d_air.catch_up());
    const std::lock_guard guard(d_air);
    return d_air.state().gps_epoch + seconds;
}

void radio_clock::set_now(const uhd::time_spec_t& time)
{
    set_anchor({ d_air.catch_up(), time }, speed());
}

void radio_clock::set_at_next_pps(const uhd::time_spec_t& time)
{
    const double present = d_air.catch_up();
    set_anchor({ present, to_radio(present) }, speed());
    const double edge = pps_edge(present, 1);
    const std::lock_guard guard(d_mutex);
    d_registers.next = { edge, time };
    d_registers.next_was_set = wall_seconds();
}

void radio_clock::use_external_reference(bool external)
{
    const double present = d_air.catch_up();
    if (const double wanted = external ? 1 : d_free_speed; wanted != speed())
        set_anchor({ present, to_radio(present) }, wanted);
}

void radio_clock::use_external_pps(bool external)
{
    const std::lock_guard guard(d_mutex);
    d_registers.external_pps = external;
}

void radio_clock::set_anchor(const anchor& instant, double speed)
{
    const std::lock_guard guard(d_mutex);
    d_registers.current = instant;
    d_registers.next.reset();
    d_registers.speed = speed;
}

/// The last edge at or before a time, or a later one.
double radio_clock::pps_edge(double time, int edges_later) const
{
    const registers state = read();
    if (state.external_pps)
        return std::floor(time) + edges_later;
    return d_power_on + (std::floor((time - d_power_on) * state.speed) + edges_later) / state.speed;
}

double radio_clock::wait_until(double time)
{
    constexpr double longest_wait = 60;
    d_air.catch_up();
    d_air.wait(air::role::other, longest_wait, [&] { return d_air.state().now >= time; });
    return d_air.catch_up();
}

} // namespace gr::nru::emulated
