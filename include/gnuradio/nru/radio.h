#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nru/trial.h>

// What stands next to gr-uhd's blocks: transmitter -> radio_output -> USRP sink, and
// USRP source -> radio_input -> receiver. Neither needs UHD. docs/over-the-air.md has more.

namespace gr::nru {

/// Cuts a transmitter's samples into timed bursts, and follows what the radio did with each.
///
/// The sink's length tag must be `packet_len`. Messages in: the sink's `async_msgs`, and `results`
/// of a receiver that counts the same slots. Out: `faults`, and those `results`, which are `lost`
/// where a burst was late or broke off. It ends once the radio has reported on the last burst.
class NRU_API radio_output : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_output>;

    /// `first_slot` opens when the radio's time is `start_time`, in seconds.
    static sptr make(const trial& trial, double start_time, std::uint64_t first_slot = 0);

    /// How many it has handed to the sink.
    virtual std::uint64_t bursts() const = 0;
};

/// Passes a radio's samples on, checks their rate and frequency, and ends the run on the radio's
/// time. Messages out: `faults`, one for each overflow.
class NRU_API radio_input : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<radio_input>;

    /// With `slots` 0 it never ends. `first_slot` and `start_time` are as in air.h.
    static sptr make(const trial& trial,
                     unsigned antennas = 1,
                     std::uint64_t slots = 0,
                     std::uint64_t first_slot = 0,
                     std::optional<double> start_time = {});

    /// Why it ended early; empty if it did not.
    virtual std::string error() const = 0;
};

} // namespace gr::nru
