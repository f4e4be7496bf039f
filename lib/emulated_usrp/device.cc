// The device that UHD opens as "type=nru_emulated": the property tree that multi_usrp expects.
#include "emulated_usrp/radio.h"

#include "support/error.h"
#include "support/text.h"

#include <fmt/core.h>
#include <uhd/device.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/dboard_eeprom.hpp>
#include <uhd/usrp/mboard_eeprom.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/static.hpp>

namespace gr::nru::emulated {
namespace {

using uhd::meta_range_t;
using uhd::sensor_value_t;
using uhd::time_spec_t;
using words = std::vector<std::string>;

std::vector<std::size_t> checked_channels(const uhd::stream_args_t& stream, std::size_t available)
{
    if (stream.cpu_format != "fc32")
        throw bad_input("the emulated USRP streams fc32, not " + stream.cpu_format);
    for (const std::size_t channel : stream.channels)
        if (channel >= available)
            throw bad_input(fmt::format("the emulated USRP has no channel {}", channel));
    return stream.channels.empty() ? std::vector<std::size_t>{ 0 } : stream.channels;
}

class device final : public uhd::device
{
public:
    explicit device(const uhd::device_addr_t& arguments)
        : d_radio(std::make_shared<radio>(arguments)),
          d_master_clock_rate(d_radio->options.master_clock_rate.value_or(0))
    {
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>("/name").set("gr-nru emulated USRP");
        add<std::string>("name").set("nru_emulated");
        uhd::usrp::mboard_eeprom_t eeprom;
        eeprom["serial"] = arguments.get("serial", "0");
        add<uhd::usrp::mboard_eeprom_t>("eeprom").set(eeprom);
        add_clocks();
        add_direction("rx", d_radio->rx, rx_channels);
        add_direction("tx", d_radio->tx, 1);
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t& stream) override
    {
        return make_rx_streamer(d_radio, checked_channels(stream, rx_channels));
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t& stream) override
    {
        checked_channels(stream, 1);
        note_use(d_radio->tx);
        return make_tx_streamer(d_radio);
    }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return take_event(*d_radio, event, timeout);
    }

private:
    template <typename T>
    uhd::property<T>& add(const std::string& path)
    {
        return _tree->create<T>("/mboards/0/" + path);
    }

    /// A value that lives in `store`, clipped to its range.
    uhd::property<double>&
    add_number(const std::string& path, const meta_range_t& range, std::atomic<double>& store)
    {
        add<meta_range_t>(path + "/range").set(range);
        return add<double>(path + "/value")
            .set_publisher([&store] { return store.load(); })
            .add_coerced_subscriber([&store, range](double value) { store = range.clip(value); });
    }

    uhd::property<std::string>& add_choice(const std::string& path, const words& options)
    {
        add<words>(path + "/options").set(options);
        return add<std::string>(path + "/value")
            .set_coercer([path, options](const std::string& word) {
                if (std::find(options.begin(), options.end(), word) == options.end())
                    throw bad_input(fmt::format("{}: \"{}\" is not allowed; expected {}", path,
                                                excerpt(word), list_alternatives(options)));
                return word;
            })
            .set(options.front());
    }

    void add_lock_sensor(const std::string& path)
    {
        add<sensor_value_t>(path).set({ "Lock", true, "locked", "unlocked" });
    }

    void add_clocks()
    {
        radio_clock& clock = d_radio->clock;
        const words sources = { "internal", "external", "gpsdo" };
        add_choice("clock_source", sources).add_coerced_subscriber([&](const std::string& source) {
            clock.use_external_reference(source != "internal");
        });
        add_choice("time_source", sources).add_coerced_subscriber([&](const std::string& source) {
            clock.use_external_pps(source != "internal");
        });
        add<time_spec_t>("time/now")
            .set_publisher([&] { return clock.now(); })
            .add_coerced_subscriber([&](const time_spec_t& time) { clock.set_now(time); });
        add<time_spec_t>("time/pps")
            .set_publisher([&] { return clock.last_pps(); })
            .add_coerced_subscriber([&](const time_spec_t& time) { clock.set_at_next_pps(time); });
        add<time_spec_t>("time/cmd");
        add<double>("tick_rate")
            .set_publisher([this] {
                return d_master_clock_rate > 0
                           ? d_master_clock_rate.load()
                           : std::max<double>(d_radio->rx.rate, d_radio->tx.rate);
            })
            .add_coerced_subscriber([this](double rate) {
                d_master_clock_rate = std::clamp(rate, min_rate, max_rate);
            });
        add_lock_sensor("sensors/ref_locked");
        add_lock_sensor("sensors/gps_locked");
        add<sensor_value_t>("sensors/gps_time").set_publisher([&] {
            return sensor_value_t("GPS epoch time", static_cast<int>(clock.gps_seconds()),
                                  "seconds");
        });
    }

    void add_direction(const std::string& name, signal_path& path, std::size_t channels)
    {
        add<uhd::usrp::subdev_spec_t>(name + "_subdev_spec")
            .set({ channels == 1 ? "A:0" : "A:0 A:1" });
        add<int>(name + "_codecs/A/gains");
        add<uhd::usrp::dboard_eeprom_t>("dboards/A/" + name + "_eeprom").set({});
        for (std::size_t channel = 0; channel < channels; ++channel) {
            add_dsp(fmt::format("{}_dsps/{}/", name, channel), path);
            add_frontend(fmt::format("dboards/A/{}_frontends/{}/", name, channel), path, channel);
        }
    }

    void add_dsp(const std::string& folder, signal_path& path)
    {
        add<meta_range_t>(folder + "rate/range").set({ min_rate, max_rate });
        add<double>(folder + "rate/value")
            .set_publisher([&path] { return path.rate.load(); })
            .add_coerced_subscriber([this, &path](double rate) { path.rate = nearest_rate(rate); });

        // UHD counts a receiver's DSP frequency downwards from the LO.
        const double sign = &path == &d_radio->rx ? -1 : 1;
        add<meta_range_t>(folder + "freq/range").set({ -max_rate / 2, max_rate / 2 });
        add<double>(folder + "freq/value")
            .set_publisher([&path, sign] { return sign * path.tuning_hz; })
            .add_coerced_subscriber([&path, sign](double hz) { path.tuning_hz = sign * hz; });
    }

    void add_frontend(const std::string& folder, signal_path& path, std::size_t channel)
    {
        const bool receives = &path == &d_radio->rx;
        add<std::string>(folder + "name").set("emulated");
        add_number(folder + "freq", { 70e6, 7.2e9 }, path.lo_hz)
            .add_coerced_subscriber([this, &path](double) { note_use(path); });
        add_number(folder + "gains/PGA", { 0, receives ? 76.0 : 90.0, 0.25 },
                   path.gain_db[channel]);
        add<meta_range_t>(folder + "bandwidth/range").set({ min_rate, max_rate });
        add<double>(folder + "bandwidth/value").set(max_rate);
        add_choice(folder + "antenna", receives ? words{ "RX2", "TX/RX" } : words{ "TX/RX" });
        add_lock_sensor(folder + "sensors/lo_locked");
    }

    double nearest_rate(double wanted) const
    {
        const double rate = std::clamp(wanted, min_rate, max_rate);
        const double master = d_master_clock_rate;
        if (master == 0)
            return rate;
        return master / std::clamp(std::round(master / rate), 1.0, std::floor(master / min_rate));
    }

    /// From its first tuning on, the air waits for a path's host.
    void note_use(const signal_path& path) const
    {
        const std::lock_guard guard(d_radio->medium);
        station& own = d_radio->medium.own();
        (&path == &d_radio->rx ? own.receives : own.transmits) = true;
    }

    std::shared_ptr<radio> d_radio;
    /// 0 while it follows the sample rate.
    std::atomic<double> d_master_clock_rate;
};

/// UHD opens one device for each distinct answer, so equal arguments mean the same radio.
uhd::device_addrs_t find(const uhd::device_addr_t& hint)
{
    if (hint.get("type", "") != "nru_emulated")
        return {};
    return { hint };
}

uhd::device::sptr make(const uhd::device_addr_t& arguments)
{
    try {
        return std::make_shared<device>(arguments);
    } catch (const bad_input& error) {
        throw bad_input(std::string("device arguments: ") + error.what());
    }
}

} // namespace

UHD_STATIC_BLOCK(register_emulated_usrp)
{
    uhd::device::register_device(find, make, uhd::device::USRP);
}

} // namespace gr::nru::emulated
