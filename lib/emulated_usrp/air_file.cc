#include "emulated_usrp/air_file.h"

#include "support/error.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstring>

namespace gr::nru::emulated {
namespace {

using signature = std::array<char, 16>;
constexpr signature air_signature = { "gr-nru air 1" };

/// Byte i is locked while station i is open, and this one while the state is in use.
constexpr off_t state_byte = max_stations;

/// Returns the type of a conflicting lock, for F_OFD_GETLK.
short lock_byte(int file, int command, short type, off_t byte)
{
    struct flock range = { type, SEEK_SET, byte, 1, 0 };
    if (TEMP_FAILURE_RETRY(fcntl(file, command, &range)) != 0)
        throw std::system_error(errno, std::generic_category(), "the air cannot be locked");
    return range.l_type;
}

[[noreturn]] void fail(const std::string& path, const std::string& reason)
{
    throw bad_input(fmt::format("air={}: {}", path, reason));
}

int open_air(const std::string& path)
{
    // Opened anew by each radio, since locks belong to an opening.
    static const std::string own_air =
        fmt::format("/proc/self/fd/{}", memfd_create("gr-nru air", MFD_CLOEXEC));
    const int file =
        open((path.empty() ? own_air : path).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0)
        fail(path, std::strerror(errno));
    return file;
}

} // namespace

double wall_seconds()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

struct air_file::layout {
    signature kind;
    air_state state;
    std::array<std::array<cfloat, ring_length>, max_stations> rings;
};

air_file::descriptor::~descriptor() { close(number); }

void air_file::unmapper::operator()(layout* memory) const { munmap(memory, sizeof(layout)); }

air_file::air_file(const std::string& path) : d_file{ open_air(path) }
{
    const std::lock_guard guard(*this);
    map(path);
    take_station(path);
}

air_file::~air_file() = default;

void air_file::map(const std::string& path)
{
    struct stat status = {};
    signature found{};
    if (fstat(d_file.number, &status) != 0 || !S_ISREG(status.st_mode) ||
        (pread(d_file.number, found.data(), found.size(), 0) != 0 && found != air_signature))
        fail(path, "is some other file; name a new one");
    if (pwrite(d_file.number, air_signature.data(), air_signature.size(), 0) < 0 ||
        ftruncate(d_file.number, sizeof(layout)) != 0)
        fail(path, std::strerror(errno));
    void* memory =
        mmap(nullptr, sizeof(layout), PROT_READ | PROT_WRITE, MAP_SHARED, d_file.number, 0);
    if (memory == MAP_FAILED)
        fail(path, std::strerror(errno));
    d_memory.reset(static_cast<layout*>(memory));
}

void air_file::take_station(const std::string& path)
{
    forget_closed_radios();
    auto& stations = state().stations;
    if (std::all_of(stations.begin(), stations.end(), [](auto& s) { return s.process == 0; }))
        state() = { 0, wall_seconds(), wall_seconds(), std::time(nullptr), {} };

    // A closed radio's last bursts may still be on the air, so the longest silent gives way.
    const auto rank = [](const station& s) { return s.process == 0 ? s.sent_until : never; };
    const auto free = std::min_element(stations.begin(), stations.end(),
                                       [&](auto& a, auto& b) { return rank(a) < rank(b); });
    if (free->process != 0)
        fail(path, fmt::format("{} radios share it already, which is the limit", max_stations));
    d_index = free - stations.begin();

    // A full disk must show now, not as a fault on touching the memory.
    const auto ring_offset = offsetof(layout, rings) + d_index * sizeof(cfloat) * ring_length;
    if (const int error = posix_fallocate(d_file.number, ring_offset, sizeof(cfloat) * ring_length))
        fail(path, std::strerror(error));
    lock_byte(d_file.number, F_OFD_SETLK, F_WRLCK, d_index);
    own() = {};
    own().process = getpid();
}

void air_file::forget_closed_radios() const
{
    for (std::size_t i = 0; i < max_stations; ++i) {
        station& other = state().stations[i];
        if (i != d_index && other.process != 0 &&
            lock_byte(d_file.number, F_OFD_GETLK, F_WRLCK, i) == F_UNLCK) {
            other.process = 0;
            other.transmits = other.receives = false;
            other.heard_until = never;
        }
    }
}

void air_file::lock()
{
    std::unique_lock threads(d_mutex);
    lock_byte(d_file.number, F_OFD_SETLKW, F_WRLCK, state_byte);
    threads.release();
}

void air_file::unlock()
{
    const std::lock_guard threads(d_mutex, std::adopt_lock);
    lock_byte(d_file.number, F_OFD_SETLK, F_UNLCK, state_byte);
}

air_state& air_file::state() const { return d_memory->state; }

cfloat* air_file::ring(std::size_t station) const { return d_memory->rings[station].data(); }

} // namespace gr::nru::emulated
