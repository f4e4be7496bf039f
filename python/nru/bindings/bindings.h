#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

namespace gr::nru::python {

namespace py = pybind11;
using namespace pybind11::literals;

/// Lines of JSON as a list of dictionaries.
inline py::list parse_lines(const std::vector<std::string>& lines)
{
    const py::object loads = py::module::import("json").attr("loads");
    py::list parsed;
    for (const auto& line : lines)
        parsed.append(loads(line));
    return parsed;
}

/// Runs long work while other Python threads go on.
template <typename Work>
auto without_gil(Work work)
{
    const py::gil_scoped_release released;
    return work();
}

void bind_trial(py::module& module);
void bind_blocks(py::module& module);
void bind_radio(py::module& module);
void bind_simulation(py::module& module);

} // namespace gr::nru::python
