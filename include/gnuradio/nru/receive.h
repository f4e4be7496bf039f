#pragma once

#include <gnuradio/block.h>
#include <gnuradio/hier_block2.h>
#include <gnuradio/nru/trial.h>

// The gNB's side: synchroniser -> ofdm_demod -> uplink_receiver -> scoreboard, with a stream for
// each antenna. `first_slot` and `start_time` are as in air.h.

namespace gr::nru {

/// Finds the slots in the mode that the trial's `sync` gives, and passes them on whole, tagged and
/// corrected. Missing samples become NaN. Messages out: `events`.
class NRU_API synchroniser : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<synchroniser>;
    static sptr make(const trial& trial,
                     unsigned antennas = 1,
                     std::uint64_t first_slot = 0,
                     std::optional<double> start_time = {});
};

/// Samples in, grid out: an item for each OFDM symbol.
class NRU_API ofdm_demod : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ofdm_demod>;
    static sptr make(const trial& trial, unsigned antennas = 1, std::uint64_t first_slot = 0);
};

/// Decodes the PUCCH and the PUSCH of all UEs. Messages out: `results`, a PDU for each occasion.
class NRU_API uplink_receiver : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<uplink_receiver>;

    /// A closed loop needs the source's `first_slot`.
    static sptr make(const trial& trial, unsigned antennas = 1, std::uint64_t first_slot = 0);
};

/// The three above. Messages out: `results`, `events`.
class NRU_API receiver : virtual public gr::hier_block2
{
public:
    using sptr = std::shared_ptr<receiver>;
    static sptr make(const trial& trial,
                     unsigned antennas = 1,
                     std::uint64_t first_slot = 0,
                     std::optional<double> start_time = {});
};

/// Counts errors against what the trial's seed says was sent. Messages in: `results`; `decisions`
/// from a gate; `sent` from a source that takes PDUs. Its methods may be called while it runs.
class NRU_API scoreboard : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<scoreboard>;

    /// With `logs_table` it logs table() when the run ends.
    static sptr make(const trial& trial, std::uint64_t first_slot = 0, bool logs_table = false);

    /// A line of JSON for each UE and channel.
    virtual std::vector<std::string> scores() const = 0;
    virtual std::string table() const = 0;

    /// One of the rates in scores(), such as "bler", over all UEs; NaN before its first chance.
    virtual double rate(const std::string& name) const = 0;

    virtual void reset() = 0;

    /// Messages that were not what their port takes, or for an occasion that the trial lacks.
    virtual std::uint64_t malformed_messages() const = 0;
};

} // namespace gr::nru
