#pragma once

#include "access/history.h"
#include "interference/config.h"

namespace gr::nru::interference {

struct burst {
    access::tick_range ticks;
    unsigned rb_set = 0;
    double power_mw = 0;
    bool hidden = false;
    /// Tells the pairs of interferer and RB set apart.
    unsigned source = 0;
};

/// When the Wi-Fi-like interferers send: bursts of a fixed length, with exponential gaps. It is a
/// function of the seed, and any time can be asked for in any order. Recordings are not in it.
class burst_schedule
{
public:
    burst_schedule(const config& config, const carrier& carrier, std::uint64_t seed);

    /// The bursts that overlap the ticks, source by source. Valid until the next call.
    const std::vector<burst>& bursts_during(access::tick_range ticks);

    /// Extends the history up to tick `until` with what an ideal detector at the UE would find.
    /// The threshold is per 20 MHz.
    void
    sense_until(access::tick_index until, double threshold_dbm, access::sensing_history& history);

private:
    /// Time is cut into epochs that each hold a fixed number of bursts, so that no burst depends on
    /// the distant past.
    struct source {
        burst model;
        access::tick_index length = 0;
        access::tick_index epoch_length = 0;
        /// Ticks from the start of epoch 0 to tick 0.
        access::tick_index phase = 0;
        /// The epoch last asked for, and the first ticks of its bursts.
        std::int64_t epoch = -1;
        std::vector<access::tick_index> starts;
    };

    void draw_epoch(source& source, std::int64_t epoch) const;

    double d_relative_width;
    std::uint64_t d_seed;
    std::vector<source> d_sources;
    std::vector<burst> d_found;
};

/// The probability that a PUCCH finds at least one of its candidate RB sets clear, in closed form.
///
/// An interferer above the threshold is off at a given instant with probability 1 - load, and its
/// gap goes on for w more with probability exp(-w / mean gap). A slot bears 5 us of a burst, so w
/// is 15 us for Type 2A and 0 for Type 2B. There is no closed form for Type 1, semi-static access,
/// continued bursts or recordings.
std::optional<double> access_probability(const config& config,
                                         const access::config& lbt,
                                         const carrier& carrier,
                                         const std::vector<unsigned>& candidates);

} // namespace gr::nru::interference
