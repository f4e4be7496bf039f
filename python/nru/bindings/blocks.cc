#include "bindings.h"

#include <gnuradio/nru/air.h>
#include <gnuradio/nru/receive.h>
#include <gnuradio/nru/transmit.h>

namespace gr::nru::python {
namespace {

template <typename Block, typename Base = gr::block>
using block_class = py::class_<Block, Base, gr::basic_block, std::shared_ptr<Block>>;

using rnti_list = std::vector<unsigned>;
using optional_time = std::optional<double>;

void bind_transmit(py::module& module)
{
    py::enum_<payload_source>(module, "payload_source")
        .value("trial", payload_source::trial)
        .value("pdus", payload_source::pdus)
        .value("pdus_or_silence", payload_source::pdus_or_silence);

    block_class<uci_source>(module, "uci_source",
                            "What the UEs have to send, an item for each slot.")
        .def(py::init(&uci_source::make), "trial"_a, "rntis"_a = rnti_list(), "slots"_a = 0,
             "first_slot"_a = 0, "payloads"_a = payload_source::trial)
        .def("malformed_messages", &uci_source::malformed_messages)
        .def("refused_pdus", &uci_source::refused_pdus);
    block_class<lbt_gate>(module, "lbt_gate", "Lets each burst through or withholds it.")
        .def(py::init(&lbt_gate::make), "trial"_a, "rntis"_a = rnti_list(),
             "hears_itself"_a = false);
    block_class<pucch_modulator>(module, "pucch_modulator", "One UE's PUCCH as resource elements.")
        .def(py::init(&pucch_modulator::make), "trial"_a, "rnti"_a);
    block_class<pusch_modulator>(module, "pusch_modulator", "One UE's PUSCH as resource elements.")
        .def(py::init(&pusch_modulator::make), "trial"_a, "rnti"_a);
    block_class<beacon_modulator>(module, "beacon_modulator",
                                  "The beacon, from the first UE's stream.")
        .def(py::init(&beacon_modulator::make), "trial"_a);
    block_class<interlace_mapper>(module, "interlace_mapper", "Adds bursts into a resource grid.")
        .def(py::init(&interlace_mapper::make), "trial"_a);
    block_class<ofdm_mod>(module, "ofdm_mod", "Resource grid in, samples out.")
        .def(py::init(&ofdm_mod::make), "trial"_a, "gain_db"_a = 0.0)
        .def("set_gain_db", &ofdm_mod::set_gain_db, "gain_db"_a);
    block_class<transmitter, gr::hier_block2>(module, "transmitter",
                                              "From the UCI source to samples.")
        .def(py::init(&transmitter::make), "trial"_a, "rntis"_a = rnti_list(), "slots"_a = 0,
             "first_slot"_a = 0, "payloads"_a = payload_source::trial, "output_per_ue"_a = false,
             "hears_itself"_a = false)
        .def("set_gain_db", &transmitter::set_gain_db, "gain_db"_a)
        .def("source", &transmitter::source);
}

void bind_air(py::module& module)
{
    block_class<channel_emulator>(module, "channel_emulator",
                                  "Fading, offsets, noise and interferers.")
        .def(py::init(&channel_emulator::make), "trial"_a, "inputs"_a = 1, "first_slot"_a = 0)
        .def("set_snr_db", &channel_emulator::set_snr_db, "snr_db"_a);
    block_class<interference_source>(module, "interference_source",
                                     "What the UE hears of the interferers.")
        .def(py::init(&interference_source::make), "trial"_a, "first_slot"_a = 0);
    block_class<lbt_detector>(module, "lbt_detector",
                              "The state and power of each RB set, each microsecond.")
        .def(py::init(&lbt_detector::make), "trial"_a, "sample_rate"_a = 0.0, "first_slot"_a = 0,
             "start_time"_a = optional_time())
        .def("set_threshold_dbm", &lbt_detector::set_threshold_dbm, "threshold_dbm"_a);
    block_class<sigmf_source>(module, "sigmf_source", "Plays a recording at the carrier's rate.")
        .def(py::init([](const trial& trial, const std::filesystem::path& path,
                         const std::string& sample_type, double sample_rate, unsigned antennas) {
                 return sigmf_source::make(trial, path, { sample_type, sample_rate, antennas });
             }),
             "trial"_a, "path"_a, "sample_type"_a = "", "sample_rate"_a = 0.0, "antennas"_a = 0)
        .def("antennas", &sigmf_source::antennas)
        .def("error", &sigmf_source::error);
    block_class<sigmf_sink>(module, "sigmf_sink", "Writes a SigMF recording.")
        .def(py::init([](const trial& trial, const std::filesystem::path& path, unsigned antennas,
                         const std::string& sample_type, bool overwrite, std::uint64_t max_slots,
                         std::uint64_t first_slot, optional_time start_time) {
                 return sigmf_sink::make(trial, path, antennas, sample_type, overwrite, max_slots,
                                         first_slot, start_time);
             }),
             "trial"_a, "path"_a, "antennas"_a = 1, "sample_type"_a = "", "overwrite"_a = false,
             "max_slots"_a = 0, "first_slot"_a = 0, "start_time"_a = optional_time())
        .def("error", &sigmf_sink::error);
}

void bind_receive(py::module& module)
{
    block_class<synchroniser>(module, "synchroniser", "Finds the slots, and passes them on whole.")
        .def(py::init(&synchroniser::make), "trial"_a, "antennas"_a = 1, "first_slot"_a = 0,
             "start_time"_a = optional_time());
    block_class<ofdm_demod>(module, "ofdm_demod", "Samples in, resource grid out.")
        .def(py::init(&ofdm_demod::make), "trial"_a, "antennas"_a = 1, "first_slot"_a = 0);
    block_class<uplink_receiver>(module, "uplink_receiver",
                                 "Decodes the PUCCH and the PUSCH of all UEs.")
        .def(py::init(&uplink_receiver::make), "trial"_a, "antennas"_a = 1, "first_slot"_a = 0);
    block_class<receiver, gr::hier_block2>(module, "receiver", "From samples to results.")
        .def(py::init(&receiver::make), "trial"_a, "antennas"_a = 1, "first_slot"_a = 0,
             "start_time"_a = optional_time());
    block_class<scoreboard>(module, "scoreboard", "Counts errors against what was sent.")
        .def(py::init(&scoreboard::make), "trial"_a, "first_slot"_a = 0, "logs_table"_a = false)
        .def("scores", [](const scoreboard& self) { return parse_lines(self.scores()); })
        .def("table", &scoreboard::table)
        .def("rate", &scoreboard::rate, "name"_a)
        .def("reset", &scoreboard::reset)
        .def("malformed_messages", &scoreboard::malformed_messages);
}

} // namespace

void bind_blocks(py::module& module)
{
    py::module::import("gnuradio.gr");
    bind_transmit(module);
    bind_air(module);
    bind_receive(module);
}

} // namespace gr::nru::python
