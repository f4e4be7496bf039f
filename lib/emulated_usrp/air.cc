#include "emulated_usrp/air.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <set>
#include <thread>

namespace gr::nru::emulated {
namespace {

/// The most wall-clock time that the air makes up for after falling behind.
constexpr double max_backlog = 0.02;

/// Whether a thread runs, waits for a core or waits for a disk.
bool has_work(const std::filesystem::path& task)
{
    std::string status;
    std::getline(std::ifstream(task / "stat"), status);
    const std::size_t state = status.rfind(") ");
    return state != std::string::npos && (status[state + 2] == 'R' || status[state + 2] == 'D');
}

bool is_busy(pid_t process, const std::set<pid_t>& ignored_threads)
{
    std::error_code gone;
    std::filesystem::directory_iterator task("/proc/" + std::to_string(process) + "/task", gone);
    for (; task != end(task); task.increment(gone))
        if (ignored_threads.count(std::stoi(task->path().filename())) == 0 && has_work(*task))
            return true;
    return false;
}

double earliest_receiver(const air_state& state)
{
    double earliest = never;
    for (const station& radio : state.stations)
        earliest = std::min(earliest, radio.heard_until);
    return earliest;
}

/// Up to when the air needs nothing more from a radio's host.
double settled_until(const station& radio)
{
    if (radio.receives && radio.heard_until == never)
        return 0; // it may be about to start
    return radio.transmits ? radio.sent_until : never;
}

bool move_to(air_state& state, double time)
{
    if (time <= state.now)
        return false;
    state.wall_mark += time - state.now;
    state.now = time;
    state.last_moved = wall_seconds();
    return true;
}

/// Lists the calling thread as waiting, for the length of a scope.
class waiting_mark
{
public:
    explicit waiting_mark(air_file& file) : d_file(file) { replace(0, gettid()); }
    waiting_mark(const waiting_mark&) = delete;
    ~waiting_mark() { replace(gettid(), 0); }

private:
    void replace(pid_t from, pid_t to)
    {
        const std::lock_guard guard(d_file);
        auto& threads = d_file.own().waiting;
        if (const auto place = std::find(threads.begin(), threads.end(), from);
            place != threads.end())
            *place = to;
    }

    air_file& d_file;
};

} // namespace

double air::catch_up()
{
    const std::lock_guard guard(*this);
    forget_closed_radios();
    air_state& shared = state();
    const bool is_quiet =
        std::none_of(shared.stations.begin(), shared.stations.end(), [&](const station& radio) {
            return radio.heard_until != never || radio.sent_until > shared.now;
        });
    if (is_quiet)
        move_to(shared, shared.now + (wall_seconds() - shared.wall_mark));
    return shared.now;
}

bool air::wait(role waiter, double timeout, const std::function<bool()>& ready)
{
    const auto is_ready = [&] {
        const std::lock_guard guard(*this);
        return ready();
    };
    if (is_ready())
        return true;
    const waiting_mark mark(*this);
    const double deadline = wall_seconds() + timeout;
    while (true) {
        const bool moved = advance(waiter);
        if (moved && is_ready())
            return true;
        if (wall_seconds() >= deadline)
            return false;
        std::this_thread::sleep_for(
            std::chrono::microseconds(waiter == role::receiver ? 50 : 1000));
        if (is_ready())
            return true;
    }
}

bool air::advance(role waiter)
{
    std::unique_lock guard(*this);
    forget_closed_radios();
    air_state& shared = state();
    const double receiver = earliest_receiver(shared);
    if (waiter != role::receiver && receiver != never)
        return false;

    const double wall = wall_seconds();
    shared.wall_mark = std::max(shared.wall_mark, wall - max_backlog);
    const double target = std::min(shared.now + (wall - shared.wall_mark), receiver + step);
    double settled = target;
    std::set<pid_t> unsettled_hosts;
    std::set<pid_t> waiting_threads;
    for (const station& radio : shared.stations) {
        settled = std::min(settled, settled_until(radio));
        if (settled_until(radio) < target)
            unsettled_hosts.insert(radio.process);
        waiting_threads.insert(radio.waiting.begin(), radio.waiting.end());
    }
    if (move_to(shared, settled))
        return true;
    if (target <= shared.now)
        return false;
    if (wall - shared.last_moved >= d_patience)
        return move_to(shared, d_patience == 0 ? target : std::min(target, shared.now + step));

    guard.unlock();
    const bool busy = std::any_of(unsettled_hosts.begin(), unsettled_hosts.end(),
                                  [&](pid_t host) { return is_busy(host, waiting_threads); });
    guard.lock();
    if (busy)
        shared.wall_mark = std::max(shared.wall_mark, wall - step);
    return !busy && move_to(shared, std::min(target, earliest_receiver(shared) + step));
}

} // namespace gr::nru::emulated
