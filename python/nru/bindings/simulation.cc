#include "bindings.h"

#include <gnuradio/nru/simulation.h>

namespace gr::nru::python {

/// What sweep.py is built on.
void bind_simulation(py::module& module)
{
    using batch = simulation::batch;
    py::class_<batch>(module, "_batch")
        .def_readonly("number", &batch::number)
        .def_readonly("trials", &batch::trials);

    py::class_<simulation>(module, "_simulation")
        .def(py::init([](const trial& trial, const std::vector<simulation::axis>& axes,
                         const std::string& stop_on, std::uint64_t errors, std::uint64_t max_trials,
                         const std::filesystem::path& folder, bool force) {
            return std::make_unique<simulation>(
                trial, simulation::options{ axes, stop_on, errors, max_trials, folder, force });
        }))
        .def("take_batch", &simulation::take_batch)
        .def("trial_of", &simulation::trial_of)
        .def("needs", &simulation::needs)
        .def("complete", &simulation::complete)
        .def("lines", [](const simulation& self) { return parse_lines(self.lines()); })
        .def_static("run_batch", &simulation::run_batch, py::call_guard<py::gil_scoped_release>())
        .def_static("read_values", &simulation::read_values);
}

} // namespace gr::nru::python
