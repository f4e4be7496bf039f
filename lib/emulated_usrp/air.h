#pragma once

#include "emulated_usrp/air_file.h"

#include <functional>

namespace gr::nru::emulated {

/// The air, and its clock, which waits for the hosts so that results do not depend on their speed.
///
/// The clock never outruns the wall clock, and stays within one step of every streaming receiver.
/// It runs freely over times for which every transmitter has sent its samples. Beyond those, a host
/// may be preparing a burst, or may need more received samples first; so the clock takes a step
/// only when none of that host's threads has work to do, or when its patience ends.
class air : public air_file
{
public:
    static constexpr double step = 250e-6;

    /// Bursts stay this long after their end: more than a step and the longest delay.
    static constexpr double memory = 2e-3;

    air(const std::string& path, double patience) : air_file(path), d_patience(patience) {}

    /// While nothing streams, nobody moves the clock: this brings it up to the wall clock.
    double catch_up();

    /// Who waits. Streaming receivers move the clock themselves, and look more often.
    enum class role { receiver, other };

    /// Moves the clock until `ready`, which runs under the lock, or until `timeout` seconds pass.
    bool wait(role waiter, double timeout, const std::function<bool()>& ready);

private:
    bool advance(role waiter);

    double d_patience;
};

} // namespace gr::nru::emulated
