#pragma once

namespace gr::nru::app {

/// GNU Radio logs to standard output, which is for data. It reads its settings as it is loaded, so
/// the environment cannot change that from within the program.
void log_to_standard_error();

} // namespace gr::nru::app
