#include "bindings.h"

#include <gnuradio/nru/trial.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>

namespace gr::nru::python {
namespace {

using samples = std::vector<std::complex<float>>;
using strings = std::vector<std::string>;

py::array to_array(samples values, const std::vector<py::ssize_t>& shape)
{
    auto owned = std::make_unique<samples>(std::move(values));
    const py::capsule keeper(owned.get(),
                             [](void* pointer) { delete static_cast<samples*>(pointer); });
    return py::array_t<std::complex<float>>(shape, owned.release()->data(), keeper);
}

/// NumPy's numbers and arrays, and paths, as their plain counterparts.
py::object plain(const py::object& value)
{
    return py::hasattr(value, "tolist") ? value.attr("tolist")() : py::str(value);
}

trial from_keys(const py::kwargs& keys)
{
    const py::object dumps = py::module::import("json").attr("dumps");
    return trial::parse(
        py::str(dumps(keys, "default"_a = py::cpp_function(plain), "ensure_ascii"_a = false)));
}

} // namespace

void bind_trial(py::module& module)
{
    py::class_<trial>(
        module, "trial",
        "A validated trial. Wrong input raises ValueError, with the message of `nru check`.")
        .def(py::init(&from_keys),
             "From the top-level keys of a trial file, such as carrier={...}, ues=[...].")
        .def_static(
            "load",
            [](const std::filesystem::path& path, const strings& overrides) {
                return trial::load(path, overrides);
            },
            "path"_a, "overrides"_a = strings())
        .def_static("parse", &trial::parse, "text"_a, "overrides"_a = strings(), "name"_a = "",
                    "From YAML or JSON.")
        .def("with_overrides", &trial::with, "overrides"_a,
             "A copy with keys changed, each given as \"carrier.cell_id=7\".")
        .def(
            "to_dict",
            [](const trial& self) { return py::object(parse_lines({ self.json() })[0]); },
            "With every default filled in.")
        .def_property_readonly("sample_rate", &trial::sample_rate)
        .def_property_readonly("center_frequency", &trial::center_frequency)
        .def_property_readonly("samples_per_slot", &trial::samples_per_slot)
        .def_property_readonly("subcarriers", &trial::subcarriers)
        .def_property_readonly("rb_sets", &trial::rb_sets)
        .def_property_readonly("antennas", &trial::antennas)
        .def_property_readonly("slots", &trial::slots)
        .def_property_readonly("rntis", &trial::rntis)
        .def_property_readonly("burst_size", &trial::burst_size)
        .def_readonly_static("uplink_size", &trial::uplink_size)
        .def("explain", &trial::explain, "What `nru check` prints.")
        .def(
            "check", [](const trial& self, double limit) { return parse_lines(self.check(limit)); },
            "psd_limit_dbm"_a = 10, "What `nru check --json` prints.")
        .def(
            "grid",
            [](const trial& self, std::uint64_t slot) {
                return to_array(self.grid(slot), { 14, self.subcarriers() });
            },
            "slot"_a = 0, "The resource elements of all UEs, by symbol and subcarrier.")
        .def(
            "waveform",
            [](const trial& self, std::uint64_t slots, std::uint64_t first_slot) {
                samples values = without_gil([&] { return self.waveform(slots, first_slot); });
                const py::ssize_t count = values.size();
                return to_array(std::move(values), { count });
            },
            "slots"_a, "first_slot"_a = 0, "What `nru tx` writes.")
        .def(
            "sent",
            [](const trial& self, std::uint64_t slots, std::uint64_t first_slot) {
                return parse_lines(self.sent(slots, first_slot));
            },
            "slots"_a, "first_slot"_a = 0, "What `nru tx --sent` lists.")
        .def("__repr__",
             [](const trial& self) {
                 return py::str("<nru.trial of UEs {} at {:g} Msps>")
                     .format(self.rntis(), self.sample_rate() / 1e6);
             })
        .def(py::pickle(
            [](const trial& self) {
                return py::make_tuple(py::bytes(self.text()), self.overrides(),
                                      py::bytes(self.name()));
            },
            [](const py::tuple& state) {
                return trial::parse(state[0].cast<std::string>(), state[1].cast<strings>(),
                                    state[2].cast<std::string>());
            }));

    module.def(
        "run",
        [](const trial& trial) { return parse_lines(without_gil([&] { return run(trial); })); },
        "trial"_a, "Runs what `nru run` does, and returns the scoreboard.");
    module.def("_decode", [](const trial& trial, const std::filesystem::path& path,
                             const std::string& sample_type, double sample_rate, unsigned antennas,
                             std::uint64_t first_slot) {
        return parse_lines(without_gil([&] {
            return decode(trial, path, { sample_type, sample_rate, antennas }, first_slot);
        }));
    });
    module.def("_replay_harq",
               [](const std::string& script, bool explain, const std::string& name) {
                   return parse_lines(replay_harq(script, explain, name));
               });
}

} // namespace gr::nru::python
