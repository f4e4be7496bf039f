#include "fft_unit.h"

#include "support/fft.h"

#include <ctime>

namespace gr::nru::bench {

double thread_seconds()
{
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

double fft_unit_seconds()
{
    static fft transform(1024, fft::direction::forward, fft::planning::measured);
    constexpr int repeats = 5000;
    const double start = thread_seconds();
    for (int i = 0; i < repeats; ++i)
        transform.execute();
    return (thread_seconds() - start) / repeats;
}

} // namespace gr::nru::bench
