#pragma once

#include "emulated_usrp/air.h"

#include <uhd/types/time_spec.hpp>

#include <optional>

namespace gr::nru::emulated {

/// A radio's oscillator and its time register, which starts at 0. Doubles are times of the air.
class radio_clock
{
public:
    radio_clock(air& medium, double oscillator_error);

    /// The oscillator's frequency over its nominal one. It drives the samples and the LO alike.
    double speed() const;

    uhd::time_spec_t to_radio(double time) const;
    double to_air(const uhd::time_spec_t& time) const;

    uhd::time_spec_t now();
    uhd::time_spec_t last_pps();
    std::int64_t gps_seconds();

    void set_now(const uhd::time_spec_t& time);
    void set_at_next_pps(const uhd::time_spec_t& time);

    /// External references and pulses are exact, and the same for every radio.
    void use_external_reference(bool external);
    void use_external_pps(bool external);

private:
    /// One instant on both clocks.
    struct anchor {
        double air_time;
        uhd::time_spec_t radio_time;
    };

    /// Copied whole under the mutex, so that it is never held while waiting for the air.
    struct registers {
        double speed;
        bool external_pps;
        anchor current;
        /// Holds from its own instant on.
        std::optional<anchor> next;
        /// Wall-clock times.
        double next_was_set;
        double pps_was_read;
    };

    registers read() const;
    void set_anchor(const anchor& instant, double speed);
    double pps_edge(double time, int edges_later) const;
    double wait_until(double time);

    air& d_air;
    const double d_free_speed;
    const double d_power_on;
    mutable std::mutex d_mutex;
    registers d_registers;
};

} // namespace gr::nru::emulated
