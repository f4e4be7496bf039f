#include "interruption.h"

#include <atomic>
#include <csignal>

namespace gr::nru::app {
namespace {

std::atomic<bool> interrupted{ false };

} // namespace

void catch_interruptions()
{
    struct sigaction action = {};
    action.sa_handler = [](int) { interrupted = true; };
    action.sa_flags = SA_RESETHAND | SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

bool is_interrupted() { return interrupted; }

} // namespace gr::nru::app
