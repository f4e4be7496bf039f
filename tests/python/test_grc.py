"""The block definitions and example flowgraphs, through GNU Radio Companion's own code."""
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import gr, nru
from gnuradio.grc.core.platform import Platform

SOURCE = Path(__file__).resolve().parents[2]
EXAMPLES = SOURCE / "examples" / "grc"
VARIABLES = ["carrier", "pucch", "pusch", "ue", "trial"]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """Keeps GRC's cache and Qt's settings out of the user's home."""
    home = str(tmp_path_factory.mktemp("home"))
    return {**os.environ, "GRC_BLOCKS_PATH": str(SOURCE / "grc"), "HOME": home,
            "XDG_CONFIG_HOME": home, "XDG_RUNTIME_DIR": home, "QT_QPA_PLATFORM": "offscreen"}


@pytest.fixture(scope="module")
def programs(environment, tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    done = subprocess.run(["grcc", "-o", folder, *EXAMPLES.glob("*.grc")], env=environment,
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "could not be made" not in done.stdout
    return folder


@pytest.fixture(scope="module")
def platform(environment, programs):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gnuradio.grc.core.Constants.CACHE_FILE",
                      f"{environment['HOME']}/.cache/grc_gnuradio/cache_v2.json")
        platform = Platform(version=gr.version(), prefs=gr.prefs())
        platform.build_library([f"{gr.prefix()}/share/gnuradio/grc/blocks", str(SOURCE / "grc")])
    return platform


@pytest.fixture
def python(environment, programs, tmp_path):
    """Runs Python in an empty folder, and returns all that it printed."""
    def run(*arguments, status=0):
        done = subprocess.run([sys.executable, *map(str, arguments)], env=environment, cwd=tmp_path,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              timeout=600)
        assert done.returncode == status, done.stdout
        return done.stdout
    return run


class Canvas:
    """A flowgraph that starts with each variable block, dropped with its default ID."""

    def __init__(self, platform):
        self.graph = platform.make_flow_graph()
        self.graph.options_block.params["id"].set_value("canvas")
        for kind in VARIABLES:
            self.drop(kind)

    def __getitem__(self, kind):
        return self.graph.get_block(f"nru_{kind}_0")

    def drop(self, kind):
        self.graph.new_block(f"nru_{kind}").params["id"].set_value(f"nru_{kind}_0")
        return self.edit(kind)

    def edit(self, kind, **fields):
        for name, value in fields.items():
            self[kind].params[name].set_value(value)
        self.graph.rewrite()
        self.graph.validate()
        return self[kind]

    def errors(self, kind):
        return "\n".join(message for element, message in self[kind].iter_error_messages()
                         if not element.is_port)

    def build(self):
        """Runs the code that GRC generates for the blocks, and returns the flowgraph."""
        names = {"self": type("flowgraph", (), {})(), "gr": gr}
        exec("\n".join(self.graph.imports()), names)
        for block in self.graph.get_variables():
            assert self.errors(block.key.removeprefix("nru_")) == ""
            exec(block.get_var_make(), names)
        for block in self.graph.blocks[1:]:
            if not block.is_variable:
                exec(f"self.{block.name} = {block.templates.render('make')}", names)
        return names["self"]

    def trial(self):
        keys = self.build().nru_trial_0.to_dict()
        assert keys == self.graph.namespace["nru_trial_0"].to_dict(), "the editor sees another"
        return keys


@pytest.fixture
def canvas(platform):
    return Canvas(platform)


def rows_of(output):
    """The rows of a logged scoreboard, by RNTI."""
    names = ["rnti", "occasions", "sent", "withheld", "lost", "bler"]
    rows = re.findall(r"^ *(\d+)  pu[cs]ch +(\d+) +(\d+) +(\d+) +(\d+) +([\d.]+) %", output, re.M)
    return {int(row[0]): dict(zip(names, map(float, row))) for row in rows}


def test_every_block_has_a_documented_definition(platform):
    bound = [name for name, value in vars(nru).items()
             if isinstance(value, type) and issubclass(value, gr.gr_python.basic_block)]
    assert "pucch_modulator" in bound and "receiver" in bound
    assert {f"nru_{name}" for name in bound} <= set(platform.blocks)
    for path in (SOURCE / "grc").glob("*.block.yml"):
        block = platform.blocks[path.name.removesuffix(".block.yml")]
        assert len(block.documentation[""]) > 100
        assert block.category[0] == "NR-U" and len(block.category) == 2


def test_the_module_does_not_import_qt(python):
    assert python("-c", "import sys, gnuradio.nru; print('PyQt5' in sys.modules)") == "False\n"


def test_the_manuals_python_example(python):
    code = re.findall(r"```python\n(.*?)```", (SOURCE / "docs" / "blocks.md").read_text(), re.S)[0]
    bits, _, noisy, _, clean = python("-c", code).split()
    assert bits == "0110" and float(noisy) > 0.2 and float(clean) == 0


def test_defaults_work(canvas, tmp_path):
    assert canvas.trial()["ues"][0]["pucch"]["format"] == 2
    canvas.edit("ue", channels="pucch+pusch")
    canvas.edit("trial", lbt="2a", sync="beacon")
    kinds = ["uci_source", "slot_throttle", "lbt_gate", "pucch_modulator", "pusch_modulator",
             "beacon_modulator", "interlace_mapper", "ofdm_mod", "transmitter", "channel_emulator",
             "interference_source", "lbt_detector", "synchroniser", "ofdm_demod", "uplink_receiver",
             "receiver", "scoreboard", "sigmf_sink", "sigmf_source"]
    for kind in kinds:
        canvas.drop(kind)
        assert canvas.errors(kind) == ""
    raw = tmp_path / "it's \"raw\""
    raw.write_bytes(bytes(4000))
    canvas.edit("sigmf_source", path=raw, metadata="given", sample_type="ci16")
    canvas.edit("sigmf_sink", path=tmp_path / "new.sigmf-data")

    built = canvas.build()
    for kind in kinds:
        block = getattr(built, f"nru_{kind}_0")
        for ports, signature in ((canvas[kind].sinks, block.input_signature()),
                                 (canvas[kind].sources, block.output_signature())):
            sizes = [port.item_size for port in ports if port.domain == "stream"]
            assert sizes == [signature.sizeof_stream_item(i) for i in range(len(sizes))], kind
            assert len(sizes) >= signature.min_streams(), kind


@pytest.mark.parametrize("kind, fields, message", [
    ("carrier", {"cell_id": 1008}, "\ncarrier.cell_id: 1008 is not allowed; expected"),
    ("carrier", {"more": "cel_id=3"}, "cell_id"),
    ("carrier", {"source": "file", "path": "/no/such.yaml"}, "/no/such.yaml"),
    ("pucch", {"symbols": 3}, "\npucch.symbols: 3 is not allowed; format 2 takes 1 or 2"),
    ("pucch", {"interlaces": "[5]"}, "\npucch.interlaces[0]: 5 is not allowed"),
    ("pucch", {"source": "file", "file_rnti": 7}, "expected 100, 101, 102, 103"),
    ("pusch", {"mcs": 29}, "\npusch.mcs: 29"),
    ("ue", {"bits": 1000}, "\nuci.bits: 1000 bits do not fit"),
    ("ue", {"uci": "payload", "payload": "0120"}, "\nuci.payload: "),
    ("ue", {"pucch": "nru_pusch_0"}, "\npucch."),
    ("trial", {"ues": "[nru_ue_0, nru_ue_0]"}, "\nues[1].rnti: 100 is given twice"),
    ("trial", {"ues": "[3]"}, "\nues: expected the ID of"),
    ("trial", {"interference": "bursts", "load": 2}, "load: 2 is not allowed"),
    ("uci_source", {"rntis": 5}, "trial.rntis"),
    ("pucch_modulator", {"rnti": 5}, "rntis_with(trial, 'pucch')"),
    ("pusch_modulator", {}, "rntis_with(trial, 'pusch')"),
    ("lbt_gate", {}, "senses(trial)"),
    ("channel_emulator", {"inputs": 2}, "inputs <="),
    ("score_display", {"rates": "bler, ber"}, "are_rates"),
])
def test_a_wrong_value_turns_its_block_red(canvas, kind, fields, message):
    if kind not in VARIABLES:
        canvas.drop(kind)
    assert not canvas.edit(kind, **fields).is_valid()
    assert message in canvas.errors(kind)


@pytest.mark.parametrize("mapping", ["interlaced", "contiguous"])
@pytest.mark.parametrize("number", range(5))
def test_a_pucch_field_counts_if_and_only_if_it_is_shown(canvas, number, mapping):
    changed = {"interlaces": [1], "starting_prb": 3, "prbs": 2, "second_hop_prb": 9,
               "initial_cyclic_shift": 4, "time_domain_occ": 1, "occ_length": 2, "occ_index": 1,
               "pi2_bpsk": True, "additional_dmrs": True, "max_code_rate": 0.5,
               "group_hopping": "enable"}
    canvas.edit("ue", bits=2 if number < 2 else 8)
    block = canvas.edit("pucch", format=number, mapping=mapping,
                        symbols=2 if number in (0, 2) else 14, **changed)
    keys = canvas.trial()["ues"][0]["pucch"]
    assert ({name for name in changed if keys.get(name) == changed[name]}
            == {name for name in changed if block.params[name].hide != "all"})


@pytest.mark.parametrize("payload", ["0110", "0000", "1010", "'0011'"])
def test_payload_bits_survive(canvas, payload):
    canvas.edit("ue", uci="payload", payload=payload)
    assert canvas.trial()["ues"][0]["uci"]["payload"] == payload.strip("'")


def test_more_keys_reach_the_trial(canvas):
    canvas.edit("pucch", more="hopping_id=5; data_scrambling_id=6")
    canvas.edit("ue", uci="harq", cells=2, one_shot=True, more="uci.harq.k1=[2, 4]")
    canvas.edit("trial", more="receiver.false_alarm=0.001")
    keys = canvas.trial()
    pucch, harq = keys["ues"][0]["pucch"], keys["ues"][0]["uci"]["harq"]
    assert (pucch["hopping_id"], pucch["data_scrambling_id"]) == (5, 6)
    assert (harq["k1"], len(harq["cells"]), "one_shot" in harq) == ([2, 4], 2, True)
    assert keys["receiver"]["false_alarm"] == 0.001


def test_format_1_takes_a_second_resource_for_requests(canvas):
    canvas.edit("pucch", format=1, symbols=14, period_slots=2)
    canvas.edit("ue", bits=1, sr="random")
    assert "sr_pucch" in canvas.errors("ue")
    canvas.edit("ue", sr_pucch="nru_pucch_0", more="sr_pucch.initial_cyclic_shift=6")
    assert canvas.trial()["ues"][0]["sr_pucch"]["initial_cyclic_shift"] == 6


@pytest.mark.parametrize("kinds", [["carrier", "pucch", "pusch"], ["carrier", "ue"], ["trial"]])
def test_variables_load_from_a_file(canvas, write, kinds):
    path = write({"carrier": {"scs_khz": 15, "bandwidth_mhz": 40, "cell_id": 9},
                  "ues": [{"rnti": 4660, "uci": {"harq": {"codebook": "type1"}},
                           "pucch": {"format": 3, "symbols": 14, "interlaces": [7]},
                           "pusch": {"interlaces": [1, 2], "mcs": 5}}]}, "Zoë's \"best\" one.yaml")
    canvas.edit("ue", channels="pucch+pusch", uci="harq")
    for kind in kinds:
        canvas.edit(kind, source="file", path=path)
    keys, expected = canvas.trial(), nru.trial.load(path).to_dict()
    assert keys["carrier"] == expected["carrier"]
    for channel in ("pucch", "pusch"):
        assert keys["ues"][0][channel] == expected["ues"][0][channel]


def test_ports_follow_the_trial_and_outlast_an_error(canvas):
    def streams(ports):
        return [port.name for port in ports if port.domain == "stream"]

    source, transmitter, channel = map(canvas.drop,
                                       ["uci_source", "transmitter", "channel_emulator"])
    assert streams(transmitter.active_sinks) == []
    canvas.edit("trial", source="file", more="lbt.type=2a")
    assert streams(transmitter.active_sinks) == ["state"]
    for more in ("channel.antennas=4", "channel.antennas=3"):
        canvas.edit("trial", more=more)
        assert len(streams(source.sources)) == len(streams(channel.sources)) == 4
    assert "channel.antennas: 3 is not allowed" in canvas.errors("trial")


def test_trial_file_example(python, programs, write):
    rows = rows_of(python(programs / "nru_trial_file.py", "--slots", 100))
    assert sorted(rows) == [100, 101, 102, 103]
    assert all(row["occasions"] == 100 and row["bler"] < 50 for row in rows.values())

    other = write(nru.trial.load(nru.variables.example("four_ues.yaml"),
                                 ["channel.antennas=1"]).to_dict())
    assert "wired for antennas=2" in python(programs / "nru_trial_file.py", "--trial-file", other,
                                            status=1)


def test_playback_scores_as_the_recording_did(python, programs, tmp_path):
    file = ["--recording", tmp_path / "Zoë's run.sigmf-data"]
    recorded = rows_of(python(programs / "nru_record.py", "--slots", 40, *file))
    assert recorded[102]["occasions"] == 40 and recorded[102]["bler"] < 50
    assert "exists" in python(programs / "nru_record.py", *file, status=1)
    assert rows_of(python(programs / "nru_playback.py", *file)) == recorded


def test_own_pdus_example(python, programs):
    output = python(programs / "nru_own_pdus.py", "--text", "It's 5 GHz")
    assert rows_of(output)[100] == {"rnti": 100, "occasions": 10, "sent": 10, "withheld": 0,
                                    "lost": 0, "bler": 0}
    assert "00 01 00 00 01 00 00 01" in output, "the bits of the letter I"


def test_harq_example(python, programs):
    clean, noisy = (python(programs / "nru_harq.py", "--slots", 200, f"--snr-db={snr_db}")
                    for snr_db in (20, -20))
    assert int(re.search(r"HARQ packets (\d+), lost 0,", clean)[1]) > 250
    assert rows_of(clean)[100]["bler"] < 5 and rows_of(noisy)[100]["bler"] > 90


#: Runs an example until its scoreboard has counted enough, moves a slider, and does so again.
WATCH = """
import importlib, json, sys
from PyQt5 import Qt
folder, name, slider, value, occasions, probe = sys.argv[1:]
sys.path.insert(0, folder)
application = Qt.QApplication([])
graph = getattr(importlib.import_module(name), name)()
graph.throttle.set_sample_rate(1e4)
graph.show()
graph.start()

def watch():
    while graph.scores.scores()[0].get("occasions", 0) < int(occasions):
        Qt.QTest.qWait(20)
    for timer in graph.findChildren(Qt.QTimer):
        timer.timeout.emit()
    return {**graph.scores.scores()[-1], "shown": bool(eval(probe)),
            "table": graph._scores_win.table.text()}

before = watch()
getattr(graph, "set_" + slider)(float(value))
watch()  # What was in the buffers.
graph._scores_win.reset()
print(json.dumps([before, watch()]))
graph.close()
"""
GRID = "graph.grid.image.image.max() > -10"
MARKS = "any(row['sent here'].xData is not None for row in graph.lbt.rows)"


@pytest.mark.parametrize("name, slider, value, rate, occasions, probe", [
    ("loopback", "snr_db", -30, "bler", 100, GRID),
    ("loopback", "gain_db", -40, "bler", 100, GRID),
    ("pusch", "snr_db", -5, "bler", 30, GRID),
    ("lbt", "threshold_dbm", -50, "lbt_blocked", 120, MARKS),
], ids=["snr", "gain", "pusch", "lbt"])
def test_a_slider_changes_a_live_example(python, programs, name, slider, value, rate, occasions,
                                         probe):
    output = python("-c", WATCH, programs, f"nru_{name}", slider, value, occasions, probe)
    assert "Traceback" not in output
    before, after = json.loads(re.search(r"^\[\{.*", output, re.M)[0])
    assert before["shown"] and rows_of(before["table"])
    if name == "lbt":
        assert before[rate] > 0.05 and after[rate] == 0
    else:
        assert before[rate] < 0.6 and after[rate] > 0.9
