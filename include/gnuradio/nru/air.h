#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nru/trial.h>

// What lies between the two ends: the emulated channel, sensing, and recordings.
//
// Time is the sample count, re-anchored at each `rx_time` tag. The first sample opens `first_slot`;
// with `start_time`, the instant at which `rx_time` has that value in seconds does.

namespace gr::nru {

/// The trial's `channel`: fading, offsets, noise and interferers, with an output for each antenna.
class NRU_API channel_emulator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_emulator>;

    /// Each input fades by itself. Input i has the fading of the trial's UE i.
    static sptr make(const trial& trial, unsigned inputs = 1, std::uint64_t first_slot = 0);
    virtual void set_snr_db(double snr_db) = 0;
};

/// What the UE hears of the trial's interferers, for an lbt_detector.
class NRU_API interference_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<interference_source>;
    static sptr make(const trial& trial, std::uint64_t first_slot = 0);
};

/// Samples in; for each microsecond out, a byte with the state of the RB sets and, on an optional
/// second output, their powers in dBm. Messages out: `busy`.
class NRU_API lbt_detector : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<lbt_detector>;

    /// A `sample_rate` of 0 is the carrier's.
    static sptr make(const trial& trial,
                     double sample_rate = 0,
                     std::uint64_t first_slot = 0,
                     std::optional<double> start_time = {});
    virtual void set_threshold_dbm(double threshold_dbm) = 0;
};

/// Plays any recording that `nru rx` reads, at the carrier's rate and frequency. Gaps become
/// `rx_time` tags.
class NRU_API sigmf_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sigmf_source>;
    static sptr
    make(const trial& trial, const std::string& path, const recording_format& format = {});

    virtual unsigned antennas() const = 0;
    /// Why it ended early; empty if it did not.
    virtual std::string error() const = 0;
};

/// Writes a recording at the carrier's rate that stays readable whenever the run ends.
class NRU_API sigmf_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sigmf_sink>;

    /// `sample_type` is "cf32" or "ci16"; empty leaves it to the name. Samples after `max_slots`
    /// slots are passed over, unless that is 0.
    static sptr make(const trial& trial,
                     const std::string& path,
                     unsigned antennas = 1,
                     const std::string& sample_type = "",
                     bool overwrite = false,
                     std::uint64_t max_slots = 0,
                     std::uint64_t first_slot = 0,
                     std::optional<double> start_time = {});

    /// Why it ended early, as on a full disk; empty if it did not.
    virtual std::string error() const = 0;
};

} // namespace gr::nru
