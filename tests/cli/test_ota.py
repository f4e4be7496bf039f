"""nru ota through the real gr-uhd blocks, on the emulated USRP, each run in its own namespace."""
import json
import os
import re
import signal
import subprocess
import sys
import time
from collections import Counter

import pytest

AIR = ("--frequency", "5.18e9", "--tx-gain", 10)
FORMAT_2 = {"format": 2, "start_symbol": 12, "symbols": 2, "interlaces": [0]}
FORMAT_3 = {"format": 3, "start_symbol": 0, "symbols": 14, "interlaces": [0]}
BEACON = {"sync": {"mode": "beacon"}}


def emulated(**arguments):
    """Its patience keeps a loaded machine from making bursts late."""
    arguments = {"type": "nru_emulated", "patience_ms": 5000, **arguments}
    return "--args", ",".join(f"{key}={value}" for key, value in arguments.items())


def lines_of(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def slots_of(faults):
    return {slot for fault in faults for slot in range(fault["slot"], fault["last_slot"] + 1)}


class Run:
    def __init__(self, command, folder):
        self.folder = folder
        self.output, self.log = folder.with_suffix(".out"), folder.with_suffix(".err")
        environment = {key: value for key, value in os.environ.items() if key != "UHD_MODULE_PATH"}
        with self.output.open("w") as output, self.log.open("w") as log:
            self.process = subprocess.Popen(list(map(str, command)), cwd=folder.parent,
                                            env=environment, stdout=output, stderr=log)

    def wait(self, status=0):
        assert self.process.wait(600) == status, self.stderr
        return self

    def wait_until(self, condition):
        deadline = time.monotonic() + 600
        while not condition():
            assert self.process.poll() is None and time.monotonic() < deadline, self.stderr
            time.sleep(0.01)
        return self

    def kept(self, name):
        return lines_of(self.folder / f"{name}.jsonl")

    stderr = property(lambda self: self.log.read_text())
    lines = property(lambda self: lines_of(self.output))
    counts = property(lambda self: lines_of(self.folder / "radio.json")[0])


@pytest.fixture
def ota(build, tmp_path):
    """Starts `nru ota trial.yaml`, with a result folder that is named after its role."""
    if subprocess.run(["unshare", "-rnm", "true"], capture_output=True).returncode != 0:
        pytest.skip("this host allows no network namespace")
    runs = []

    def start(role, *arguments, wrapper=()):
        runs.append(Run(["unshare", "-rnm", *wrapper, build / "apps" / "nru", "ota", "trial.yaml",
                         "--role", role, "-o", role, *arguments], tmp_path / role))
        return runs[-1]
    yield start
    for run in runs:
        run.process.kill()
        run.process.wait()


@pytest.fixture
def trial(write):
    def write_trial(pucch=FORMAT_2, uci={"bits": 22}, slots=200, **more):
        write({"slots": slots, "carrier": {"scs_khz": 30, "bandwidth_mhz": 20},
               "ues": [{"rnti": 7, "pucch": pucch, "uci": uci}], **more})
    return write_trial


@pytest.fixture
def expect_decoded(nru, tmp_path):
    """Checks results against what `nru tx` says that their slots carry."""
    def check(results):
        assert results
        nru("tx", "trial.yaml", "--slots", results[-1]["slot"] + 1, "-o", os.devnull,
            "--sent", "sent.jsonl", "--force")
        sent = {line["slot"]: line["bits"] for line in lines_of(tmp_path / "sent.jsonl")}
        assert [(line["status"], line["bits"]) for line in results] == \
            [("ok", sent[line["slot"]]) for line in results]
    return check


def decode(nru, recording):
    return nru("rx", "trial.yaml", recording, "--set", "carrier.center_frequency_hz=5.18e9").lines


def test_both_roles_on_one_radio(ota, trial, nru, expect_decoded):
    trial()
    run = ota("both", *AIR, *emulated(product="X310", dc_dbfs=-20, delay_us=9), "--delay-us", 9,
              "--antennas", 2, "--lo-offset", "20 MHz", "--record", "heard").wait()
    assert [line["slot"] for line in run.lines] == list(range(200))
    expect_decoded(run.lines)
    assert max(abs(line["timing_us"]) for line in run.lines) < 0.1
    assert run.kept("results") == run.lines
    assert run.kept("scoreboard")[0]["bler"] == 0
    assert run.counts == {"occasions": {"ok": 200}, "bursts": 200, "late_bursts": 0,
                          "underflows": 0, "unconfirmed_bursts": 0, "overflows": 0,
                          "missing_samples": 0}
    assert "master clock 184.32 MHz" in run.stderr
    assert decode(nru, "heard.sigmf-data") == run.lines


def test_a_dry_run_never_opens_the_radio_that_is_named(ota, trial):
    trial(slots=20)
    run = ota("ue", *AIR, "--args", "type=b200", "--dry-run").wait()
    assert run.counts == {"bursts": 20, "late_bursts": 0, "underflows": 0, "unconfirmed_bursts": 0}
    assert json.loads((run.folder / "manifest.json").read_text())["details"]["emulated"]


@pytest.mark.parametrize("pucch, slots_per_burst", [(FORMAT_2, 1), (FORMAT_3, 8)])
def test_host_faults_are_not_radio_errors(ota, trial, expect_decoded, pucch, slots_per_burst):
    trial(pucch, slots=240)
    radio = emulated(late_every=7, underflow_every=11, overflow_every_ms=33)
    run = ota("both", *AIR, *radio).wait()
    bursts = range(1, 240 // slots_per_burst + 1)
    failed = {"late": [n for n in bursts if n % 7 == 0],
              "underflow": [n for n in bursts if n % 11 == 0 and n % 7]}
    faults = {kind: [line for line in run.kept("faults") if line["fault"] == kind]
              for kind in ("late", "underflow", "overflow")}
    for kind, numbers in failed.items():
        assert [(line["slot"], line["last_slot"]) for line in faults[kind]] == \
            [((n - 1) * slots_per_burst, n * slots_per_burst - 1) for n in numbers]
    assert [run.counts[key] for key in ("bursts", "late_bursts", "underflows", "overflows")] == \
        [len(bursts), len(failed["late"]), len(failed["underflow"]), 4]
    assert run.counts["missing_samples"] == 4 * 12345

    assert [line["slot"] for line in run.lines] == list(range(240))
    lost = {line["slot"] for line in run.lines if line["status"] == "lost"}
    assert slots_of(faults["late"] + faults["underflow"]) < lost <= slots_of(run.kept("faults"))
    expect_decoded([line for line in run.lines if line["slot"] not in lost])
    score, = run.kept("scoreboard")
    assert (score["lost"], score["block_errors"]) == (len(lost), 0)


def test_an_overflow_across_the_end_leaves_no_occasion_out(ota, trial):
    trial(slots=40)
    run = ota("both", *AIR, *emulated(overflow_every_ms=35, overflow_samples=1000000)).wait()
    assert [line["status"] for line in run.lines] == 30 * ["ok"] + 10 * ["lost"]


def test_a_lead_that_no_host_can_meet_makes_late_bursts(ota, trial):
    trial(slots=40, lbt={"type": "2a", "lead_us": 1})
    run = ota("both", *AIR, *emulated()).wait()
    assert run.counts["late_bursts"] == run.counts["bursts"] == 40
    assert [line["status"] for line in run.lines] == 40 * ["lost"]


def test_whatever_is_late_on_a_radio_that_does_not_wait_the_rest_decodes(ota, trial):
    trial(FORMAT_3, slots=600, lbt={"type": "1", "lead_us": 2000})
    run = ota("both", *AIR, *emulated(patience_ms=0)).wait()
    score, = run.kept("scoreboard")
    assert (score["occasions"], score["block_errors"]) == (600, 0)
    assert score["lost"] == len(slots_of(run.kept("faults")))


def test_live_lbt_beside_an_interferer(ota, trial, expect_decoded):
    trial(slots=400, lbt={"type": "2a"})
    run = ota("both", *AIR, *emulated(interferer_dbfs=-35, interferer_duty=0.4)).wait()
    assert "lbt.lead_us is taken as 5000" in run.stderr
    assert "not regulatory compliance" in run.stderr
    decisions, audits = run.kept("decisions"), run.kept("audits")
    for lines in (decisions, run.lines):
        assert [line["slot"] for line in lines] == list(range(400))
    granted = [line for line in decisions if line["rb_set"] is not None]
    assert 0.5 < len(granted) / 400 < 0.7
    assert all(5000 <= line["age_us"] < 5100 for line in granted)
    expect_decoded([run.lines[line["slot"]] for line in granted])
    assert run.kept("scoreboard")[0]["withheld"] == 400 - len(granted)
    assert (run.counts["bursts"], run.counts["late_bursts"]) == (len(granted), 0)

    # The gNB's SNR shows by itself which bursts met the interferer.
    assert [line["slot"] for line in audits] == [line["slot"] for line in granted]
    assert run.counts["audits"] == Counter(line["audit"] for line in audits)
    disturbed = [line["status"] == "ok" and line["snr_db"] < 40 for line in run.lines]
    agreeing = [(line["audit"] == "busy") == disturbed[line["slot"]] for line in audits]
    assert run.counts["audits"]["busy"] > 30 and sum(agreeing) > 0.9 * len(audits)


def test_a_ue_does_not_defer_to_itself(ota, trial):
    trial(FORMAT_3, slots=100, lbt={"type": "1", "lead_us": 4000})
    run = ota("ue", *AIR, *emulated()).wait()
    assert run.lines == run.kept("decisions")
    reasons = Counter(line["reason"] for line in run.lines[10:])
    assert set(reasons) == {"idle", "continued", "occupancy_limit"}
    assert reasons["occupancy_limit"] == 18
    assert (run.counts["late_bursts"], set(run.counts["audits"])) == (0, {"idle"})


def two_hosts(ota, tmp_path, **ue_faults):
    air = tmp_path / "air"
    radio = emulated(air=air, clock_ppm=-2, noise_dbfs=-35, dc_dbfs=-25)
    gnb = ota("gnb", *AIR, *radio, "--wait", 1000)
    gnb.wait_until(lambda: "listening" in gnb.stderr)
    ue = ota("ue", *AIR, *emulated(air=air, clock_ppm=2, **ue_faults))
    return ue.wait(), gnb.wait()


def test_two_hosts_with_a_beacon(ota, trial, tmp_path, expect_decoded):
    trial(slots=300, **BEACON)
    ue, gnb = two_hosts(ota, tmp_path, late_every=47)
    assert gnb.kept("events")[0]["cfo_hz"] == pytest.approx(4e-6 * 5.18e9, abs=300)
    first = gnb.lines[0]["slot"]
    assert first <= 60 and [line["slot"] for line in gnb.lines] == list(range(first, 300))
    late = slots_of(ue.kept("faults"))
    assert ue.counts["late_bursts"] == 6
    expect_decoded([line for line in gnb.lines if line["slot"] not in late])
    assert gnb.kept("scoreboard")[0]["block_errors"] <= len(late)


def test_two_hosts_blind(ota, trial, tmp_path):
    trial(uci={"payload": "0110100110010110"}, slots=300)
    _, gnb = two_hosts(ota, tmp_path)
    assert "synchronises blindly" in gnb.stderr and not gnb.kept("scoreboard")
    heard = [line for line in gnb.lines if line["bits"] == "0110100110010110"]
    false_alarms = sum(line["status"] == "ok" for line in gnb.lines) - len(heard)
    assert false_alarms <= 3 + 0.002 * len(gnb.lines)  # on the noise around the UE's run
    first = heard[0]["slot"]
    assert first % 20 == 0 and [line["slot"] for line in heard] == list(range(first, first + 300))


def test_two_hosts_aligned_by_shared_time(ota, trial, tmp_path, expect_decoded):
    trial()
    for margin in (5, 20, 80):  # a loaded machine may take longer to open the radios
        flags = (*AIR, "--clock-source", "gpsdo", "--time-source", "gpsdo", "--force",
                 "--start-time", int(time.time()) + margin)
        ue, gnb = (ota(role, *flags, *emulated(air=tmp_path / f"air{margin}", clock_ppm=ppm))
                   for role, ppm in (("ue", 20), ("gnb", -20)))
        for run in (ue, gnb):
            run.process.wait(600)
        if "too early" not in ue.stderr + gnb.stderr:
            break
    assert [line["slot"] for line in gnb.wait().lines] == list(range(200))
    expect_decoded(gnb.lines)
    assert ue.wait().counts["late_bursts"] == 0


def test_a_gnb_that_hears_nothing_gives_up(ota, trial):
    trial(slots=20, **BEACON)
    run = ota("gnb", "--frequency", "5180 MHz", "--dry-run", "--wait", 0.05).wait(status=1)
    assert "no occasion of the trial was received" in run.stderr and not run.lines


@pytest.mark.parametrize("role, flags, message", [
    ("ue", (*emulated(air="opened"), "--tx-gain", 0), "no frequency"),
    ("both", (*emulated(air="opened"), "--frequency", 5e9), "--tx-gain: is required"),
    ("ue", AIR, "--args: must name a radio"),
    ("ue", (*AIR, "--args", ""), "--args: must name a radio"),
    ("gnb", (*AIR, "--args", " ,serial="), "--args: must name a radio"),
    ("gnb", (*AIR, *emulated(air="opened"), "--sync", "aligned"), "aligned needs --start-time"),
    ("ue", (*AIR, *emulated(air="opened"), "--start-time", 5), "needs --time-source"),
    ("ue", (*AIR, *emulated(air="opened"), "--rnti", 8), "8"),
    ("both", (*AIR, *emulated(air="opened"), "--record", "trial.yaml"), "exists already"),
    ("enb", (*AIR, *emulated(air="opened")), "expected ue, gnb or both"),
])
def test_refusals_come_before_the_radio_is_opened(ota, trial, tmp_path, role, flags, message):
    trial()
    assert message in ota(role, *flags).wait(status=2).stderr
    assert not (tmp_path / "opened").exists() and not (tmp_path / role).exists()


@pytest.mark.parametrize("flags, message", [
    ((*AIR, "--master-clock", "200 MHz"), "runs at 28.5714286 Msps"),
    (("--frequency", "9 GHz", "--tx-gain", 0), "is tuned to"),
    (("--frequency", "5 GHz", "--tx-gain", 95), "this radio has 0 to 90 dB"),
    ((*AIR, "--rx-antenna", "RX9"), "this radio has RX2 or TX/RX"),
    ((*AIR, "--antennas", 4), "this radio has 2"),
    ((*AIR, "--time-source", "external", "--start-time", 1000), "too early"),
])
def test_what_the_radio_cannot_do_is_refused(ota, trial, flags, message):
    trial()
    run = ota("both", "--dry-run", *flags).wait(status=2)
    assert message in run.stderr and "transmitting" not in run.stderr


@pytest.mark.parametrize("ending, status", [(signal.SIGINT, 1), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signal_leaves_results_and_recording(ota, trial, nru, expect_decoded, ending, status):
    trial(slots=10**7)
    run = ota("both", *AIR, *emulated(), "--record", "heard")
    run.wait_until(lambda: (run.folder / "radio.json").exists() and "occasions" in run.counts)
    run.process.send_signal(ending)
    run.wait(status)
    expect_decoded(run.kept("results"))
    expect_decoded(decode(nru, "heard.sigmf-data"))
    assert run.kept("scoreboard")[0]["occasions"] > 0
    if ending == signal.SIGINT:
        assert run.kept("results") == run.lines
        assert run.kept("scoreboard")[0]["occasions"] == len(run.lines)


def test_a_full_disk_ends_the_run_in_good_order(ota, trial, nru, tmp_path, expect_decoded):
    trial(slots=10**7)
    (tmp_path / "disk").mkdir()
    script = 'mount -t tmpfs -o size=5m none disk && "$@"; status=$?; cp disk/* .; exit $status'
    run = ota("both", *AIR, *emulated(), "--record", "disk/heard",
              wrapper=("sh", "-c", script, "sh"))
    assert "No space left on device" in run.wait(status=1).stderr
    recorded = decode(nru, "heard.sigmf-data")
    assert len(recorded) >= 30
    expect_decoded(recorded)
    expect_decoded(run.kept("results"))
    assert run.kept("scoreboard")[0]["occasions"] == len(run.lines)


@pytest.fixture
def flowgraph(ota, source, build, tmp_path):
    """Compiles an example with grcc, and runs it."""
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(source / "grc"), "HOME": str(tmp_path),
                   "UHD_MODULE_PATH": str(build / "lib" / "emulated_usrp" / "uhd")}

    def run(*command):
        return subprocess.run(["unshare", "-rn", *map(str, command)], env=environment, cwd=tmp_path,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              timeout=600)
    compiled = run("grcc", "-o", tmp_path, *sorted((source / "examples" / "usrp").glob("*.grc")))
    assert compiled.returncode == 0, compiled.stdout
    return lambda role, *flags: run(sys.executable, f"nru_usrp_{role}.py", *flags)


def test_the_flowgraphs(flowgraph, tmp_path):
    refused = flowgraph("ue", *emulated(air="opened"), "--frequency", "5.18e9")
    assert refused.returncode == 1 and "no defaults" in refused.stdout
    assert not (tmp_path / "opened").exists()

    sent = flowgraph("ue", *AIR, *emulated(late_every=10), "--slots", 20)
    assert (sent.returncode, sent.stdout.count("(fault . late)")) == (0, 2), sent.stdout

    wrong = flowgraph("gnb", *emulated(master_clock_rate=200e6), "--frequency", "5.18e9")
    assert "the carrier needs 30.72" in wrong.stdout

    both = flowgraph("both", *AIR, *emulated(late_every=10), "--slots", 110)
    assert both.returncode == 0, both.stdout
    # Ten occasions lie within the lead time, and ten of the other hundred are late.
    assert re.search(r"4660 +pucch +110 +90 +10 +10 +0.00 %", both.stdout), both.stdout
