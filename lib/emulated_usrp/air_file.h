#pragma once

#include "support/types.h"

#include <sys/types.h>

#include <array>
#include <limits>
#include <memory>
#include <mutex>

namespace gr::nru::emulated {

// Times here are seconds of the air's own clock, which is exact; each radio's clock derives from
// it.

constexpr double never = std::numeric_limits<double>::infinity();
constexpr std::size_t max_stations = 4;
constexpr std::size_t max_bursts = 1024;
constexpr std::size_t ring_length = 1 << 21;

struct burst {
    double start;
    double sample_period;
    double frequency_hz;
    double gain_db;
    /// Counts the station's samples; they lie in its ring, modulo the length.
    std::uint64_t first;
    std::uint64_t count;

    double end() const { return start + count * sample_period; }
};

/// What one radio shows the others.
struct station {
    /// 0 once the radio is closed.
    pid_t process = 0;
    bool transmits = false;
    bool receives = false;
    double sent_until = 0;
    /// The time of the receiver's next sample, while it streams.
    double heard_until = never;
    /// Threads that only wait for the air; 0 in a free place.
    std::array<pid_t, 8> waiting{};

    std::uint64_t samples_written = 0;
    std::uint64_t first_burst = 0;
    std::uint64_t end_burst = 0;
    std::array<burst, max_bursts> bursts{};

    burst& burst_at(std::uint64_t number) { return bursts[number % max_bursts]; }
};

struct air_state {
    double now = 0;
    /// The wall-clock time up to which `now` has been paid for.
    double wall_mark = 0;
    /// The wall-clock time at which `now` last moved.
    double last_moved = 0;
    /// GPS receivers' time at `now` = 0.
    std::int64_t gps_epoch = 0;
    std::array<station, max_stations> stations;
};

/// Seconds of a monotonic clock that all processes share.
double wall_seconds();

/// One radio's mapping of the memory that radios share, and the lock on it. The locks are the
/// kernel's, on bytes of the file, so that a killed process holds none.
class air_file
{
public:
    /// Takes a station. An empty path is an air that only this process knows. Throws bad_input.
    explicit air_file(const std::string& path);
    ~air_file();

    void lock();
    void unlock();

    // These need the lock.
    air_state& state() const;
    station& own() const { return state().stations[d_index]; }
    void forget_closed_radios() const;

    std::size_t own_index() const { return d_index; }
    cfloat* ring(std::size_t station) const;

private:
    struct layout;
    struct descriptor {
        int number;
        ~descriptor();
    };
    struct unmapper {
        void operator()(layout* memory) const;
    };

    void map(const std::string& path);
    void take_station(const std::string& path);

    descriptor d_file;
    std::unique_ptr<layout, unmapper> d_memory;
    std::size_t d_index = max_stations;
    std::mutex d_mutex;
};

} // namespace gr::nru::emulated
