#pragma once

#include "access/busy_intervals.h"
#include "iq/carrier_stream.h"
#include "trial/gate.h"

namespace gr::nru {

/// The line that `nru lbt --busy` prints.
std::string to_json(const access::busy_interval& interval);

/// Listen-before-talk against the first antenna of a recording that starts at slot 0. Call one of
/// its two methods, once.
class recording_sensor
{
public:
    /// Throws bad_input if the recording cannot be opened or cannot hold the carrier. The trial
    /// must outlive it.
    recording_sensor(const trial_config& trial,
                     const std::string& path,
                     const iq::read_options& options);

    void find_busy_intervals(const std::function<void(const access::busy_interval&)>& report);

    /// Judges each occasion that lies wholly in the recording by itself, since the recording shows
    /// a channel on which the UEs did not send.
    void decide_on_occasions(const gate::listener& report);

    std::vector<std::string> warnings() const { return recording().warnings(); }

private:
    using tick_sink = std::function<void(const std::vector<access::sensed_tick>&)>;

    const iq::reader& recording() const { return d_tuned ? d_tuned->recording() : d_reader; }
    void sense(const tick_sink& take);

    const trial_config& d_trial;
    /// The detector takes any rate, and resampling would blur the edges. So the recording goes
    /// through a carrier_stream only if it is centred elsewhere.
    iq::reader d_reader;
    std::optional<iq::carrier_stream> d_tuned;
    /// How far the samples have come, in seconds.
    double d_seconds = 0;
};

} // namespace gr::nru
