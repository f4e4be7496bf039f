#pragma once

#include "emulated_usrp/radio_clock.h"
#include "emulated_usrp/settings.h"

#include <uhd/stream.hpp>

#include <algorithm>
#include <atomic>
#include <deque>

namespace gr::nru::emulated {

constexpr std::size_t rx_channels = 2;
constexpr std::size_t samples_per_packet = 2000;

/// One direction's settings. As in a B210, its channels share all but the gain.
struct signal_path {
    std::atomic<double> rate = min_rate;
    std::atomic<double> lo_hz = 1e9;
    /// From the LO to the frequency that is 0 Hz in the samples.
    std::atomic<double> tuning_hz = 0;
    std::array<std::atomic<double>, rx_channels> gain_db{};
};

/// What a device and its streamers share.
struct radio {
    explicit radio(const uhd::device_addr_t& arguments)
        : options(arguments), medium(options.air_path, options.patience),
          clock(medium, options.clock_error)
    {
    }

    /// The true frequency of a path, with the oscillator's error.
    double frequency_hz(const signal_path& path) const
    {
        return (path.lo_hz + path.tuning_hz) * clock.speed();
    }

    double sample_period(const signal_path& path) const { return 1 / (path.rate * clock.speed()); }

    /// The radio's time of the sample nearest to an instant of the air.
    uhd::time_spec_t sample_time(const signal_path& path, double time) const
    {
        return uhd::time_spec_t::from_ticks(clock.to_radio(time).to_ticks(path.rate), path.rate);
    }

    const settings options;
    air medium;
    radio_clock clock;
    signal_path rx;
    signal_path tx;

    /// The transmitter's reports, each with the time at which it is due. Under the air's lock.
    std::deque<std::pair<double, uhd::async_metadata_t>> events;
};

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<radio> owner,
                                        std::vector<std::size_t> channels);
uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<radio> owner);

bool take_event(radio& owner, uhd::async_metadata_t& event, double timeout);

/// What a converter makes of a sample beyond full scale.
inline cfloat clipped(cfloat sample)
{
    return { std::clamp(sample.real(), -1.0F, 1.0F), std::clamp(sample.imag(), -1.0F, 1.0F) };
}

} // namespace gr::nru::emulated
