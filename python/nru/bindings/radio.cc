#include "bindings.h"

#include <gnuradio/nru/radio.h>

namespace gr::nru::python {

void bind_radio(py::module& module)
{
    py::class_<radio_output, gr::block, gr::basic_block, radio_output::sptr>(
        module, "radio_output",
        "Cuts samples into timed bursts for a USRP sink, and follows their fate.")
        .def(py::init(&radio_output::make), "trial"_a, "start_time"_a, "first_slot"_a = 0)
        .def("bursts", &radio_output::bursts);
    py::class_<radio_input, gr::block, gr::basic_block, radio_input::sptr>(
        module, "radio_input",
        "Checks a USRP source's samples, and ends the run on the radio's time.")
        .def(py::init(&radio_input::make), "trial"_a, "antennas"_a = 1, "slots"_a = 0,
             "first_slot"_a = 0, "start_time"_a = std::optional<double>())
        .def("error", &radio_input::error);
}

} // namespace gr::nru::python
