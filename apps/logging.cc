#include "logging.h"

#include <gnuradio/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

namespace gr::nru::app {

void log_to_standard_error()
{
    gr::logging& logging = gr::logging::singleton();
    const auto sink = std::make_shared<spdlog::sinks::stderr_sink_mt>();
    sink->set_pattern(gr::logging::default_pattern);
    std::static_pointer_cast<spdlog::sinks::dist_sink_mt>(logging.default_backend())
        ->set_sinks({ sink });
    if (std::getenv("GR_CONF_LOG_LOG_LEVEL") == nullptr)
        logging.set_default_level(spdlog::level::info);
}

} // namespace gr::nru::app
