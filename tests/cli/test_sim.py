import json
import os
import pty
import signal
import subprocess
import time

import pytest

TRIAL = {
    "carrier": {"scs_khz": 30, "bandwidth_mhz": 20},
    "ues": [{"rnti": 7, "pucch": {"format": 0, "symbols": 1, "interlaces": [0]},
             "uci": {"bits": 1, "dtx_probability": 0.1}}],
    "channel": {"model": "tdla30", "antennas": 2, "snr_db": -9},
}


@pytest.fixture
def trial(write):
    return write(TRIAL)


def test_rates_fall_with_the_snr_inside_their_intervals(nru, trial):
    outcome = nru("sim", trial, "--snr", "-12:4:-4", "--max-trials", 5000)
    lines = outcome.lines
    assert [line["snr_db"] for line in lines] == [-12, -8, -4]
    assert lines[0]["bler"] > lines[1]["bler"] > lines[2]["bler"]
    assert [line["stopped_by"] for line in lines] == ["errors", "errors", "max_trials"]
    assert [lines[0]["trials"], lines[2]["trials"]] == [2000, 5000]
    for line in lines:
        assert (line["rnti"], line["channel"]) == (7, "pucch")
        assert line["bler"] == line["block_errors"] / line["sent"]
        for rate in "bler", "ack_missed", "nack_to_ack", "dtx_to_ack":
            assert line[rate + "_low"] <= line[rate] < line[rate + "_high"]
    assert len(outcome.stderr.splitlines()) == 4
    assert "\r" not in outcome.stderr


def test_a_point_depends_on_the_seed_alone(nru, trial):
    one = nru("sim", trial, "--snr", "-9:1:-7", "--threads", 1)
    assert nru("sim", trial, "--snr", "-9:1:-7", "--threads", 5).stdout == one.stdout
    assert nru("sim", trial, "--snr", "-9").lines == nru("sim", trial).lines == one.lines[:1]
    assert nru("sim", trial, "--set", "seed=2").lines != one.lines[:1]


def test_any_keys_are_swept_together(nru, trial):
    lines = nru("sim", trial, "--sweep", "channel.model=awgn,tdla30", "--snr", "-8,-7",
                "--sweep", "ues[0].pucch.interlaces=[0],[3]", "--max-trials", 500).lines
    assert [(line["channel.model"], line["ues[0].pucch.interlaces"], line["snr_db"])
            for line in lines] == [(model, [interlace], snr) for model in ("awgn", "tdla30")
                                   for interlace in (0, 3) for snr in (-8, -7)]
    assert lines[0]["bler"] < lines[4]["bler"]


def test_another_rate_can_stop_a_point(nru, trial):
    line, = nru("sim", trial, "--stop-on", "false_alarm", "--errors", 10).lines
    assert line["stopped_by"] == "errors"
    assert 10 <= line["false_alarms"] < 20


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_resumes(nru, trial, build, tmp_path, stop):
    arguments = ["sim", trial, "--snr", "-8:1:-7", "--errors", 100_000, "--max-trials", 40_000]
    batches = tmp_path / "out" / "batches.jsonl"
    with subprocess.Popen([build / "apps" / "nru", *map(str, arguments), "-j", "1", "-o", "out"],
                          cwd=tmp_path, stdout=subprocess.DEVNULL,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as first:
        while first.poll() is None and not (batches.exists() and batches.read_text()):
            time.sleep(0.001)
        first.send_signal(stop)
    assert first.returncode == -stop
    with batches.open("a") as file:
        file.write('{"point":1,"bat')

    resumed = nru(*arguments, "-o", "out")
    assert "resuming" in resumed.stderr
    assert resumed.stdout == nru(*arguments).stdout
    assert resumed.stdout == (tmp_path / "out" / "points.jsonl").read_text()
    assert len([json.loads(line) for line in batches.read_text().splitlines()]) == 40


def test_a_finished_run_goes_on_to_a_stricter_rule(nru, trial):
    nru("sim", trial, "--max-trials", 2500, "--errors", 1000, "-o", "out")
    stricter = ["sim", trial, "--errors", 400]
    assert nru(*stricter, "-o", "out").stdout == nru(*stricter).stdout


def test_a_folder_of_other_results_is_left_alone(nru, trial, tmp_path):
    nru("sim", trial, "--snr", "-9", "-o", "out")
    before = {file: file.read_text() for file in (tmp_path / "out").iterdir()}
    assert "another trial" in nru("sim", trial, "--snr", "-9", "--set", "seed=2", "-o", "out",
                                  status=2).stderr
    assert "another sweep" in nru("sim", trial, "--snr", "-10", "-o", "out", status=2).stderr
    assert "not empty" in nru("sim", trial, "-o", tmp_path, status=2).stderr
    assert before == {file: file.read_text() for file in (tmp_path / "out").iterdir()}

    replaced = nru("sim", trial, "--snr", "-10", "-o", "out", "--force")
    assert replaced.stdout == nru("sim", trial, "--snr", "-10").stdout


def test_a_damaged_batch_is_named(nru, trial, tmp_path):
    nru("sim", trial, "-o", "out")
    (tmp_path / "out" / "batches.jsonl").write_text(
        '{"point":0,"batch":0,"trials":2000,"scores":[]}\n')
    assert "batches.jsonl:1: is damaged" in nru("sim", trial, "-o", "out", status=2).stderr


def test_a_terminal_gets_a_progress_bar(trial, build):
    reader, terminal = pty.openpty()
    subprocess.run([build / "apps" / "nru", "sim", trial], stdout=subprocess.DEVNULL,
                   stderr=terminal, check=True)
    assert b"0 of 1 points" in os.read(reader, 4096)
    os.close(reader)
    os.close(terminal)


@pytest.mark.parametrize("arguments, named", [
    (["--snr", "4:1:0"], "--snr"),
    (["--snr", "0:4"], "FROM:STEP:TO"),
    (["--snr", "0,loud"], "snr_db"),
    (["--snr", "0,200"], "snr_db"),
    (["--sweep", "channel.model"], "KEY=VALUES"),
    (["--sweep", "channel.modle=awgn"], "modle"),
    (["--sweep", "channel.snr_db=1", "--snr", "2"], "twice"),
    (["--sweep", "channel.cfo_hz=0,5000"], "nru run"),
    (["--stop-on", "ber"], "ack_missed"),
    (["--errors", "0"], "--errors"),
    (["--threads", "0"], "--threads"),
])
def test_bad_input_is_refused_before_any_work(nru, trial, arguments, named):
    outcome = nru("sim", trial, *arguments, status=2)
    assert named in outcome.stderr
    assert not outcome.stdout
