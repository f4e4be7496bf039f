#include "emulated_usrp/noise.h"
#include "emulated_usrp/propagation.h"
#include "emulated_usrp/radio.h"
#include "support/random.h"
#include "support/vector_math.h"

namespace gr::nru::emulated {
namespace {

using uhd::rx_metadata_t;
using uhd::stream_cmd_t;

constexpr std::uint64_t endless = UINT64_MAX;

class rx_streamer final : public uhd::rx_streamer
{
public:
    rx_streamer(std::shared_ptr<radio> owner, std::vector<std::size_t> channels)
        : d_radio(std::move(owner)), d_air(d_radio->medium), d_options(d_radio->options),
          d_channels(std::move(channels)), d_noise(d_options.seed)
    {
    }

    ~rx_streamer() override
    {
        const std::lock_guard guard(d_air);
        d_air.own().heard_until = never;
    }

    std::size_t get_num_channels() const override { return d_channels.size(); }
    std::size_t get_max_num_samps() const override { return samples_per_packet; }

    void issue_stream_cmd(const stream_cmd_t& command) override
    {
        const std::lock_guard guard(d_air);
        const double now = d_air.state().now;
        const double asked = command.stream_now ? now : d_radio->clock.to_air(command.time_spec);
        const bool stops = command.stream_mode == stream_cmd_t::STREAM_MODE_STOP_CONTINUOUS;
        const bool is_endless = command.stream_mode == stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        d_command_is_late = !stops && asked < now;
        d_left = stops || d_command_is_late ? 0 : is_endless ? endless : command.num_samps;
        d_start = d_radio->clock.to_air(d_radio->sample_time(d_radio->rx, asked));
        d_period = d_radio->sample_period(d_radio->rx);
        d_next = 0;
        d_until_overflow = overflow_spacing();
        d_air.own().receives = !stops;
        pass(0);
    }

    std::size_t recv(const buffs_type& buffers,
                     const std::size_t count,
                     rx_metadata_t& metadata,
                     const double timeout,
                     const bool one_packet) override
    {
        metadata.reset();
        std::size_t done = 0;
        while (done < count && (done == 0 || !one_packet)) {
            std::optional<packet> next;
            d_air.wait(air::role::receiver, timeout, [&] {
                if (done == 0 &&
                    (metadata.error_code = take_fault()) != rx_metadata_t::ERROR_CODE_NONE)
                    return true;
                next = plan_packet(count - done);
                return next || (done > 0 && (d_left == 0 || d_until_overflow == 0));
            });
            if (!next)
                break;
            if (done == 0) {
                metadata.has_time_spec = true;
                metadata.time_spec = d_radio->sample_time(d_radio->rx, next->window.start);
            }
            render(*next, buffers, done);
            done += next->window.count;
            const std::lock_guard guard(d_air);
            d_until_overflow -= next->window.count;
            pass(next->window.count);
            metadata.end_of_burst = d_left == 0;
        }
        if (done == 0 && metadata.error_code == rx_metadata_t::ERROR_CODE_NONE)
            metadata.error_code = rx_metadata_t::ERROR_CODE_TIMEOUT;
        return done;
    }

private:
    struct packet {
        /// Counts from the start of the stream.
        std::uint64_t first;
        listening_window window;
    };

    // These five run under the air's lock.

    std::uint64_t overflow_spacing() const
    {
        const double spacing = std::round(d_options.overflow_interval * d_radio->rx.rate);
        return spacing < 1 ? endless : static_cast<std::uint64_t>(spacing);
    }

    double next_time() const { return d_start + d_next * d_period; }

    void pass(std::uint64_t count)
    {
        d_next += count;
        d_left -= std::min(d_left, count);
        d_air.own().heard_until = d_left > 0 ? next_time() : never;
    }

    rx_metadata_t::error_code_t take_fault()
    {
        if (std::exchange(d_command_is_late, false))
            return rx_metadata_t::ERROR_CODE_LATE_COMMAND;
        if (d_left == 0 || d_until_overflow > 0)
            return rx_metadata_t::ERROR_CODE_NONE;
        d_until_overflow = overflow_spacing();
        pass(d_options.overflow_samples);
        return rx_metadata_t::ERROR_CODE_OVERFLOW;
    }

    /// The samples that have arrived, if any. Notes the bursts that reach them.
    std::optional<packet> plan_packet(std::uint64_t wanted)
    {
        constexpr double margin = propagation::reach / min_rate;
        const double start = next_time();
        const double arrived = (d_air.state().now - margin - start) / d_period;
        const auto count = std::min({ wanted, d_left, d_until_overflow,
                                      static_cast<std::uint64_t>(std::max(arrived, 0.0)) });
        if (count == 0)
            return std::nullopt;

        d_bursts.clear();
        for (std::size_t i = 0; i < max_stations; ++i) {
            station& sender = d_air.state().stations[i];
            for (auto number = sender.first_burst; number < sender.end_burst; ++number)
                if (const burst& sent = sender.burst_at(number);
                    sent.count > 0 && sent.start < d_air.state().now &&
                    sent.end() + d_options.delay + margin > start)
                    d_bursts.emplace_back(sent, d_air.ring(i));
        }
        const double frequency_hz = d_radio->frequency_hz(d_radio->rx) - d_options.cfo_hz;
        return packet{ d_next, { start, d_period, frequency_hz, count } };
    }

    /// Needs no lock: the clock, and so the senders' rings, wait until the packet has been passed.
    void render(const packet& next, const buffs_type& buffers, std::size_t offset)
    {
        const std::size_t count = next.window.count;
        listening_window delayed = next.window;
        delayed.start -= d_options.delay;
        d_signal.assign(count, 0);
        for (const auto& [sent, ring] : d_bursts)
            d_propagation.add(sent, ring,
                              amplitude_of(sent.gain_db - d_options.path_loss_db.value_or(0)),
                              delayed, d_signal.data());
        add_interferer(next);

        for (std::size_t i = 0; i < d_channels.size(); ++i) {
            const std::size_t channel = d_channels[i];
            cfloat* out = static_cast<cfloat*>(buffers[i]) + offset;
            put_dc_offset(next, out);
            add_scaled(d_signal.data(),
                       amplitude_of(d_radio->rx.gain_db[channel]) * phasor(0.25 * channel), count,
                       out);
            d_noise.add(1 + d_air.own_index() * rx_channels + channel, next.first, count,
                        d_options.noise_power, out);
            std::transform(out, out + count, out, clipped);
        }
    }

    /// Gains count only where a path loss is given.
    float amplitude_of(double gain_db) const
    {
        return d_options.path_loss_db ? std::sqrt(from_db(gain_db)) : 1;
    }

    /// One burst of noise at a random place in each period of the air's time.
    void add_interferer(const packet& next)
    {
        const listening_window& window = next.window;
        const double period = d_options.interferer_period;
        const double duty = d_options.interferer_duty;
        const auto sample_at = [&](double periods) -> std::size_t {
            const double samples = (periods * period - window.start) / window.sample_period;
            return std::clamp<double>(std::ceil(samples), 0, window.count);
        };
        if (d_options.interferer_power == 0)
            return;
        for (auto number = static_cast<std::uint64_t>(window.start / period);
             sample_at(number) < window.count; ++number) {
            random_stream random(d_options.seed, "interferer", number);
            const double start = number + random.uniform() * (1 - duty);
            const std::size_t first = sample_at(start);
            d_noise.add(0, next.first + first, sample_at(start + duty) - first,
                        d_options.interferer_power, d_signal.data() + first);
        }
    }

    /// It lies at the LO, so an LO offset moves it, and a large one removes it.
    void put_dc_offset(const packet& next, cfloat* out) const
    {
        const double turns_per_sample = -d_radio->rx.tuning_hz / d_radio->rx.rate;
        const bool is_heard = d_options.dc_power > 0 && std::abs(turns_per_sample) < 0.5;
        std::fill_n(out, next.window.count, cfloat(is_heard));
        if (is_heard)
            rotate(out, next.window.count, std::sqrt(d_options.dc_power),
                   turns_per_sample * next.first, turns_per_sample);
    }

    std::shared_ptr<radio> d_radio;
    air& d_air;
    const settings& d_options;
    std::vector<std::size_t> d_channels;

    bool d_command_is_late = false;
    double d_start = 0;
    double d_period = 1;
    std::uint64_t d_next = 0;
    std::uint64_t d_left = 0;
    std::uint64_t d_until_overflow = endless;

    std::vector<std::pair<burst, const cfloat*>> d_bursts;
    propagation d_propagation;
    noise d_noise;
    aligned_vector<cfloat> d_signal;
};

} // namespace

uhd::rx_streamer::sptr make_rx_streamer(std::shared_ptr<radio> owner,
                                        std::vector<std::size_t> channels)
{
    return std::make_shared<rx_streamer>(std::move(owner), std::move(channels));
}

} // namespace gr::nru::emulated
