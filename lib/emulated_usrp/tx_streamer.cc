#include "emulated_usrp/radio.h"

namespace gr::nru::emulated {
namespace {

using event_code = uhd::async_metadata_t::event_code_t;

/// Like a real radio, this one forgets reports that nobody collects.
constexpr std::size_t max_events = 4 * max_bursts;

class tx_streamer final : public uhd::tx_streamer
{
public:
    explicit tx_streamer(std::shared_ptr<radio> owner)
        : d_radio(std::move(owner)), d_air(d_radio->medium)
    {
    }

    std::size_t get_num_channels() const override { return 1; }
    std::size_t get_max_num_samps() const override { return samples_per_packet; }

    bool recv_async_msg(uhd::async_metadata_t& event, double timeout) override
    {
        return take_event(*d_radio, event, timeout);
    }

    std::size_t send(const buffs_type& buffers,
                     const std::size_t count,
                     const uhd::tx_metadata_t& metadata,
                     const double timeout) override
    {
        const std::size_t taken = std::min(count, ring_length / 4);
        if (taken > 0 && !d_air.wait(air::role::other, timeout, [&] { return has_room(taken); }))
            return 0;

        const std::lock_guard guard(d_air);
        if (metadata.start_of_burst)
            close_burst();
        if (d_state == state::closed && metadata.has_time_spec)
            d_start_time = metadata.time_spec;
        if (taken > 0) {
            if (d_state == state::closed)
                open_burst();
            append(static_cast<const cfloat*>(buffers[0]), taken);
        }
        if (metadata.end_of_burst && taken == count)
            close_burst();
        return taken;
    }

private:
    /// A starved burst underflows halfway through its first samples, and a dropped one is lost.
    enum class state { closed, sending, starved, dropped };

    bool has_room(std::size_t count) const
    {
        station& own = d_air.own();
        const double expired = d_air.state().now - air::memory;
        while (own.end_burst - own.first_burst > 1 && own.burst_at(own.first_burst).end() < expired)
            ++own.first_burst;
        if (own.first_burst == own.end_burst)
            return true;
        const burst& oldest = own.burst_at(own.first_burst);
        const auto aired = static_cast<std::uint64_t>(
            std::clamp<double>((expired - oldest.start) / oldest.sample_period, 0, oldest.count));
        return own.end_burst - own.first_burst < max_bursts &&
               own.samples_written + count <= oldest.first + aired + ring_length;
    }

    void open_burst()
    {
        const double rate = d_radio->tx.rate;
        const double earliest = std::max(d_air.state().now, d_air.own().sent_until);
        const auto asked = std::exchange(d_start_time, std::nullopt);
        const double start =
            asked ? d_radio->clock.to_air(uhd::time_spec_t::from_ticks(asked->to_ticks(rate), rate))
                  : next_sample(earliest);
        const auto is_due = [number = ++d_bursts](std::uint64_t every) {
            return every != 0 && number % every == 0;
        };
        if (start < earliest - 0.5 / rate || is_due(d_radio->options.late_every)) {
            report(event_code::EVENT_CODE_TIME_ERROR, std::max(start, earliest));
            d_state = state::dropped;
        } else {
            d_state = is_due(d_radio->options.underflow_every) ? state::starved : state::sending;
        }
        put_on_air(start);
    }

    void append(const cfloat* samples, std::size_t count)
    {
        station& own = d_air.own();
        const double now = d_air.state().now;
        if (d_state == state::sending && d_end < now - current().sample_period) {
            report(event_code::EVENT_CODE_UNDERFLOW, d_end);
            put_on_air(next_sample(now));
        }
        const std::size_t sent = d_state == state::sending   ? count
                                 : d_state == state::starved ? count / 2
                                                             : 0;
        cfloat* ring = d_air.ring(d_air.own_index());
        for (std::size_t i = 0; i < sent; ++i)
            ring[(own.samples_written + i) % ring_length] = clipped(samples[i]);
        own.samples_written += sent;
        current().count += sent;
        d_end = current().start + (d_offered += count) * current().sample_period;
        own.sent_until = std::max(own.sent_until, d_end);
        if (d_state == state::starved) {
            report(event_code::EVENT_CODE_UNDERFLOW, current().end());
            d_state = state::dropped;
        }
    }

    void close_burst()
    {
        if (std::exchange(d_state, state::closed) == state::sending)
            report(event_code::EVENT_CODE_BURST_ACK, d_end);
    }

    void put_on_air(double start)
    {
        station& own = d_air.own();
        const signal_path& path = d_radio->tx;
        own.burst_at(own.end_burst++) = {
            start,           d_radio->sample_period(path), d_radio->frequency_hz(path),
            path.gain_db[0], own.samples_written,          0
        };
        d_end = start;
        d_offered = 0;
    }

    burst& current() const { return d_air.own().burst_at(d_air.own().end_burst - 1); }

    double next_sample(double time) const
    {
        return d_radio->clock.to_air(d_radio->sample_time(d_radio->tx, time));
    }

    void report(event_code code, double time) const
    {
        uhd::async_metadata_t event{};
        event.event_code = code;
        event.has_time_spec = true;
        event.time_spec = d_radio->sample_time(d_radio->tx, time);
        if (d_radio->events.size() == max_events)
            d_radio->events.pop_front();
        d_radio->events.emplace_back(time, event);
    }

    std::shared_ptr<radio> d_radio;
    air& d_air;
    state d_state = state::closed;
    /// Kept from an empty packet, with which gr-uhd opens a continuous stream.
    std::optional<uhd::time_spec_t> d_start_time;
    std::uint64_t d_bursts = 0;
    /// The samples given for the current burst, sent or not, and the time at which they end.
    std::uint64_t d_offered = 0;
    double d_end = 0;
};

} // namespace

uhd::tx_streamer::sptr make_tx_streamer(std::shared_ptr<radio> owner)
{
    return std::make_shared<tx_streamer>(std::move(owner));
}

bool take_event(radio& owner, uhd::async_metadata_t& event, double timeout)
{
    return owner.medium.wait(air::role::other, timeout, [&] {
        if (owner.events.empty() || owner.events.front().first > owner.medium.state().now)
            return false;
        event = owner.events.front().second;
        owner.events.pop_front();
        return true;
    });
}

} // namespace gr::nru::emulated
