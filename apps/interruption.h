#pragma once

namespace gr::nru::app {

/// From now on the first Ctrl-C or SIGTERM only sets a flag, so that a run can end in good order.
/// A second one ends the program at once.
void catch_interruptions();

bool is_interrupted();

} // namespace gr::nru::app
