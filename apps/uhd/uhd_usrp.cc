#include "../usrp.h"

#include "radio/tuning.h"
#include "support/error.h"
#include "support/text.h"

#include <gnuradio/uhd/usrp_sink.h>
#include <gnuradio/uhd/usrp_source.h>
#include <uhd/device.hpp>

#include <numeric>
#include <thread>

namespace gr::nru::app {
namespace {

using namespace std::chrono_literals;
using words = std::vector<std::string>;

::uhd::device_addr_t parse(const std::string& arguments)
{
    try {
        return { arguments };
    } catch (const ::uhd::exception&) {
        throw bad_key("--args",
                      fmt::format("\"{}\" is not allowed; expected KEY=VALUE,KEY=VALUE,...",
                                  excerpt(arguments)));
    }
}

/// Most radios take their master clock only as they are opened, so the radio is looked up first.
::uhd::device_addr_t address_of(const usrp_settings& settings, double sample_rate)
{
    ::uhd::device_addr_t address = parse(settings.arguments);
    const auto found = ::uhd::device::find(address, ::uhd::device::USRP);
    if (found.empty())
        throw std::runtime_error(
            fmt::format("no radio answers to \"{}\"; uhd_find_devices lists those that are there",
                        excerpt(settings.arguments)));
    if (std::any_of(found.begin(), found.end(), [&](const auto& each) {
            return each.get("serial", "") != found[0].get("serial", "");
        }))
        throw bad_key("--args", fmt::format("\"{}\" fits several radios; add serial= or addr=",
                                            excerpt(settings.arguments)));

    auto clock = settings.master_clock_hz;
    if (!clock && !address.has_key("master_clock_rate"))
        clock =
            radio::master_clock_for(found[0].get("product", found[0].get("type", "")), sample_rate);
    if (clock)
        address["master_clock_rate"] = fmt::to_string(*clock);
    return address;
}

::uhd::stream_args_t stream_of(unsigned channels)
{
    ::uhd::stream_args_t stream("fc32");
    stream.channels.resize(channels);
    std::iota(stream.channels.begin(), stream.channels.end(), 0);
    return stream;
}

bool contains(const words& options, const std::string& word)
{
    return std::count(options.begin(), options.end(), word) > 0;
}

const std::string&
checked_word(const std::string& flag, const std::string& word, const words& options)
{
    if (!contains(options, word))
        throw bad_key(flag, fmt::format("\"{}\" is not allowed; this radio has {}", excerpt(word),
                                        list_alternatives(options)));
    return word;
}

void await_lock(const std::string& what, const std::function<::uhd::sensor_value_t()>& sensor)
{
    const auto deadline = std::chrono::steady_clock::now() + 10s;
    while (!sensor().to_bool()) {
        if (std::chrono::steady_clock::now() > deadline)
            throw std::runtime_error("the radio does not lock to " + what);
        std::this_thread::sleep_for(50ms);
    }
}

/// `direction` is "tx" or "rx", as in the flags.
void set_up(gr::uhd::usrp_block& block,
            const std::string& direction,
            unsigned channel,
            std::optional<double> gain_db,
            const std::string& antenna)
{
    const ::uhd::gain_range_t range = block.get_gain_range(channel);
    if (gain_db && (*gain_db < range.start() || *gain_db > range.stop()))
        throw bad_key("--" + direction + "-gain",
                      fmt::format("{} is not allowed; this radio has {} to {} dB", *gain_db,
                                  range.start(), range.stop()));
    block.set_gain(gain_db.value_or((range.start() + range.stop()) / 2), channel);
    if (!antenna.empty())
        block.set_antenna(
            checked_word("--" + direction + "-antenna", antenna, block.get_antennas(channel)),
            channel);
}

void tune(gr::uhd::usrp_block& block,
          unsigned channels,
          const carrier& carrier,
          double lo_offset_hz)
{
    block.set_samp_rate(carrier.sample_rate());
    radio::check_rate(carrier, block.get_samp_rate());
    const double frequency = carrier.center_frequency_hz.value();
    for (unsigned channel = 0; channel < channels; ++channel) {
        block.set_center_freq(lo_offset_hz == 0 ? ::uhd::tune_request_t(frequency)
                                                : ::uhd::tune_request_t(frequency, lo_offset_hz),
                              channel);
        radio::check_frequency(carrier, block.get_center_freq(channel));
        if (contains(block.get_sensor_names(channel), "lo_locked"))
            await_lock("its frequency", [&] { return block.get_sensor("lo_locked", channel); });
    }
}

class uhd_usrp final : public usrp
{
public:
    uhd_usrp(const usrp_settings& settings, const carrier& carrier);

    gr::block_sptr source() const override { return d_source; }
    gr::block_sptr sink() const override { return d_sink; }
    std::string describe() const override;

    void receive_from(double time) override
    {
        if (d_source)
            d_source->set_start_time(time);
    }

    double time() const override { return d_device->get_time_now().get_real_secs(); }
    void reset_time() override { d_device->set_time_now(0.0); }
    std::int64_t reset_time_on_pulse() override;

private:
    void choose_sources(const usrp_settings& settings);

    ::uhd::usrp::multi_usrp::sptr d_device;
    gr::uhd::usrp_source::sptr d_source;
    gr::uhd::usrp_sink::sptr d_sink;
};

uhd_usrp::uhd_usrp(const usrp_settings& settings, const carrier& carrier)
{
    const ::uhd::device_addr_t address = address_of(settings, carrier.sample_rate());
    d_device = ::uhd::usrp::multi_usrp::make(address);
    if (settings.rx_channels > d_device->get_rx_num_channels())
        throw bad_key("--antennas",
                      fmt::format("{} is not allowed; this radio has {}", settings.rx_channels,
                                  d_device->get_rx_num_channels()));
    choose_sources(settings);

    if (settings.rx_channels > 0) {
        d_source = gr::uhd::usrp_source::make(address, stream_of(settings.rx_channels));
        tune(*d_source, settings.rx_channels, carrier, settings.lo_offset_hz);
        for (unsigned channel = 0; channel < settings.rx_channels; ++channel)
            set_up(*d_source, "rx", channel, settings.rx_gain_db, settings.rx_antenna);
    }
    if (settings.tx_gain_db) {
        d_sink = gr::uhd::usrp_sink::make(address, stream_of(1), "packet_len");
        tune(*d_sink, 1, carrier, settings.lo_offset_hz);
        set_up(*d_sink, "tx", 0, settings.tx_gain_db, settings.tx_antenna);
    }
}

void uhd_usrp::choose_sources(const usrp_settings& settings)
{
    const auto await = [this](const std::string& what, const std::string& sensor) {
        if (contains(d_device->get_mboard_sensor_names(), sensor))
            await_lock(what, [&] { return d_device->get_mboard_sensor(sensor); });
    };
    if (!settings.clock_source.empty())
        d_device->set_clock_source(
            checked_word("--clock-source", settings.clock_source, d_device->get_clock_sources(0)));
    if (!settings.time_source.empty())
        d_device->set_time_source(
            checked_word("--time-source", settings.time_source, d_device->get_time_sources(0)));
    if (d_device->get_clock_source(0) != "internal")
        await("its reference clock", "ref_locked");
    if (settings.time_source == "gpsdo")
        await("GPS", "gps_locked");
}

std::string uhd_usrp::describe() const
{
    const auto direction = [](const char* name, const std::shared_ptr<gr::uhd::usrp_block>& path) {
        return !path ? ""
                     : fmt::format("{}: {:.10g} MHz, {:.9g} Msps, gain {:g} dB, antenna {}\n", name,
                                   path->get_center_freq() / 1e6, path->get_samp_rate() / 1e6,
                                   path->get_gain(), path->get_antenna());
    };
    return fmt::format("{}: master clock {:.9g} MHz, clock source {}, time source {}\n{}{}",
                       d_device->get_mboard_name(), d_device->get_master_clock_rate() / 1e6,
                       d_device->get_clock_source(0), d_device->get_time_source(0),
                       direction("transmit", d_sink), direction("receive", d_source));
}

std::int64_t uhd_usrp::reset_time_on_pulse()
{
    d_device->set_time_unknown_pps(0.0);
    if (d_device->get_time_source(0) != "gpsdo") {
        const std::chrono::duration<double> host =
            std::chrono::system_clock::now().time_since_epoch();
        return std::llround(host.count() - time());
    }
    while (true) { // until no pulse falls between the two readings
        const std::int64_t pulses = d_device->get_time_now().get_full_secs();
        const std::int64_t second = std::stoll(d_device->get_mboard_sensor("gps_time").value);
        if (d_device->get_time_now().get_full_secs() == pulses)
            return second - pulses;
    }
}

} // namespace

usrp* nru_open_usrp(const usrp_settings& settings, const carrier& carrier)
{
    return new uhd_usrp(settings, carrier);
}

} // namespace gr::nru::app
