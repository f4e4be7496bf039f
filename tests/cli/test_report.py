"""nru report. Most tests call it in this process, which saves loading Matplotlib each time."""
import base64
import csv
import json
import tracemalloc
from html.parser import HTMLParser

import numpy as np
import pytest
from gnuradio import nru as library
from gnuradio.nru import report
from gnuradio.nru.report import signals, timeline

TRIAL = {
    "slots": 80,
    "carrier": {"scs_khz": 30, "bandwidth_mhz": 20},
    "channel": {"snr_db": 20},
    "ues": [{"rnti": 7, "pucch": {"format": 2, "symbols": 2, "interlaces": [1]},
             "uci": {"bits": 22}}],
}


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.images, self.links, self.text = set(), [], [], ""
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.images += [value for name, value in attributes if name == "src"]
        self.links += [value for name, value in attributes if name == "href" and value[0] != "#"]

    def handle_data(self, data):
        self.text += data + "|"


def make(folder):
    """Also checks that the page holds its pictures, and links to just the files beside it."""
    report.write_report(folder)
    page = Page(folder)
    assert sorted(page.links) == sorted(path.name for path in folder.glob("report-*"))
    assert page.images == [
        "data:image/png;base64," + base64.b64encode((folder / name).read_bytes()).decode()
        for name in page.links if name.endswith(".png")]
    return page


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def swept(nru, write, out):
    return nru("sim", write(TRIAL), "--snr", "-8,0", "--max-trials", 100, "-o", out).lines


@pytest.fixture
def received(nru, write, out):
    trial = write(TRIAL)
    nru("tx", trial, "--slots", 6, "--first-slot", 5, "-o", "a.sigmf-data")
    nru("rx", trial, "a.sigmf-data", "--first-slot", 5, "-o", out)


def test_a_run_with_lbt(nru, write, out):
    score, = nru("run", write(TRIAL), "-o", out, "--set", "lbt.type=2a",
                 "--set", "channel.interference={load: 0.5, burst_us: 400}").lines
    assert "report.html" in nru("report", out).stderr
    page = Page(out)
    assert {f"report-{name}.png" for name in ("reception", "lbt", "grid", "spectrum")} <= set(
        page.links)
    assert f"Seed|1|Version|{library.__version__}|" in page.text and "scs_khz: 30" in page.text
    assert f"RNTI 7 PUCCH|80|{score['sent']}|{score['withheld']}|" in page.text
    reasons = {row["reason"]: int(row["count"]) for row in rows(out / "report-lbt-reasons.csv")}
    assert reasons == {"idle": score["sent"], "busy": score["withheld"]}


def test_a_recording_shows_the_spectrum_that_was_sent(received, out):
    assert "a.sigmf" in make(out).text
    spectrum = rows(out / "report-spectrum.csv")
    assert [float(row["received_dbfs_per_mhz"]) for row in spectrum] == pytest.approx(
        [float(row["scheduled_dbfs_per_mhz"]) for row in spectrum], abs=0.02)
    samples = np.fromfile(out / "snapshot.sigmf-data", np.complex64)
    total = sum(0.03 * 10 ** (float(row["received_dbfs_per_mhz"]) / 10) for row in spectrum)
    assert total == pytest.approx(np.mean(abs(samples) ** 2), rel=0.25)


@pytest.mark.parametrize("scs_khz", [15, 30])
def test_the_grid_is_that_of_the_trial(scs_khz):
    trial = library.trial(**{**TRIAL, "carrier": {"scs_khz": scs_khz, "bandwidth_mhz": 20}})
    powers = signals.prb_powers(trial.waveform(1).reshape(1, -1, 1), scs_khz, trial.subcarriers)
    sent = (abs(trial.grid(0)) ** 2).reshape(14, -1, 12).mean(axis=2).T
    assert powers / powers.max() == pytest.approx(sent, abs=1e-3)


def test_a_sweep(swept, out):
    page = make(out)
    assert [float(row["bler_high"]) for row in rows(out / "report-points.csv")] == [
        line["bler_high"] for line in swept]
    assert f"RNTI 7 PUCCH|{100 * swept[0]['bler']:.3g} %|" in page.text
    assert "cut short" not in page.text


def test_conformance(nru, out):
    result, = nru("conformance", "--json", "--only", "8.3.8, 30 kHz", "-o", out).lines
    page = make(out)
    assert f"|{result['measured_snr_db']:.2f}|" in page.text and "Passed|1 of 1" in page.text
    assert len(page.images) == 2


def test_text_stays_text(nru, write, out):
    names = ["=1+2", "@A1", "<script>alert(1)</script>", r"$\nothing{$", '_"a", b', "試験 é"]
    comparison = {"variants": {name: {} for name in names}, "measure": "papr_db"}
    nru("study", "-o", out, write({
        "title": "<b>&amp;", "description": "</p><iframe>", "trial": TRIAL,
        "comparisons": [{**comparison, "title": '../"><svg>'},
                        {**comparison, "title": "-x", "sweep": {"gain_db": [-3, 0]}}]}))
    page = make(out)
    assert not page.tags & {"script", "b", "iframe", "svg"}
    for text in [*names, "<b>&amp;", "</p><iframe>", '../"><svg>']:
        assert f"|{text}|" in page.text
    table = rows(out / "report-trial-x.csv")
    assert [row["variant"] for row in table[::2]] == ["'=1+2", "'@A1", *names[2:]]
    assert (table[0]["comparison"], table[0]["gain_db"]) == ("'-x", "-3")


def test_a_folder_left_by_a_kill(received, out):
    (out / "scoreboard.jsonl").unlink()
    (out / "snapshot.sigmf-meta").unlink()
    with (out / "results.jsonl").open("ab") as file:
        file.write(b'[]\n{"slot":"x"}\n' + bytes(3 << 20) + b'\n{"slot":11,"rn')
    page = make(out)
    assert "no scoreboard" in page.text and "no usable received samples" in page.text
    assert "left out of results.jsonl: 4." in page.text
    assert "RNTI 7 PUCCH|6|6|0|" in page.text


def test_a_sweep_killed_before_its_first_point(swept, out):
    (out / "points.jsonl").write_text("")
    assert "0 of 2 points" in make(out).text


def test_a_radio_trial_with_further_lines(received, out):
    manifest = json.loads((out / "manifest.json").read_text())
    (out / "manifest.json").write_text(json.dumps({**manifest, "kind": "ota",
                                                   "details": {"role": "both", "emulated": True}}))
    (out / "radio.json").write_text('{"bursts":6}')
    (out / "faults.jsonl").write_text('{"fault":"late","slot":3}\n{"fault":"overflow","lost":9}\n')
    (out / "busy.jsonl").write_text('{"rb_set":0,"start_us":0,"end_us":100}\n'
                                    '{"rb_set":0,"start_us":300,"end_us":400}\n')
    (out / "audits.jsonl").write_text('{"rnti":7,"channel":"pucch","audit":"busy"}\n')
    page = make(out)
    assert "overflow|–|9|" in page.text and "RB set 0 was busy 50\xa0%" in page.text
    assert "Nothing went over the air" in page.text and "bursts: 6" in page.text
    assert rows(out / "report-lbt-audits.csv") == [
        {"subject": "RNTI 7 PUCCH", "audit": "busy", "count": "1"}]


def test_a_long_run_is_summed_up_in_bounded_memory():
    means = timeline.Timeline(["odd"])
    tracemalloc.start()
    for slot in range(40_000):
        means.add(slot, "ue", [slot % 2])
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    lines = list(means.lines("ue"))
    assert peak < 400_000 and len(lines) <= timeline.MAX_BINS
    assert {line["odd"] for line in lines} == {0.5}
    assert lines[-1]["first_slot"] < 40_000 <= lines[-1]["first_slot"] + means.width


def test_it_replaces_only_its_own_files(swept, out):
    (out / "report.html").write_text("mine")
    before = sorted(out.iterdir())
    with pytest.raises(report.Refusal, match="report.html: was not written by nru report"):
        report.write_report(out)
    assert sorted(out.iterdir()) == before and (out / "report.html").read_text() == "mine"

    report.write_report(out, force=True)
    (out / "report-notes.csv").write_text("mine")
    (out / "points.jsonl").write_text("")
    report.write_report(out)
    assert sorted(path.name for path in out.glob("report*")) == ["report-notes.csv", "report.html"]


@pytest.mark.parametrize("manifest, message", [
    (None, "is not a result folder"),
    ('{"name": "a web app"}', "is not a result folder"),
    ('{"format_version": 1, "kind": "picnic"}', "expected run, rx"),
    ('{"format_version": 1, "kind": "sim"}', "not as nru sim writes them"),
])
def test_other_folders_are_refused_and_left_alone(out, manifest, message):
    out.mkdir()
    if manifest:
        (out / "manifest.json").write_text(manifest)
    with pytest.raises(report.Refusal, match=message):
        report.write_report(out)
    assert {path.name for path in out.iterdir()} <= {"manifest.json"}


def test_a_newer_format_exits_with_status_2(nru, write):
    write({"format_version": 2, "kind": "sim"}, "manifest.json")
    assert "format version 2" in nru("report", ".", status=2).stderr
