import json
import signal
import subprocess
import time

import pytest
from trials import FOUR_UES, read_lines, trial, ue

WIFI = {"load": 0.5, "power_dbm": -60}


def test_the_four_ue_example_reaches_a_scoreboard(nru, source):
    outcome = nru(
        "run", source / "examples/four_ues.yaml", "--slots", 600, "--set", "channel.snr_db=3"
    )
    assert "DTX to ACK" in outcome.stderr
    assert [line["rnti"] for line in outcome.lines] == [100, 101, 102, 103]
    for line in outcome.lines:
        assert line["occasions"] == 600 == line["sent"] + line["silent"]
        assert line["bler"] < 0.01 and line["dtx_to_ack"] < 0.03


def test_errors_are_counted_when_there_are_some(nru, write):
    for line in nru("run", write({**FOUR_UES, "slots": 100, "channel": {"snr_db": -35}})).lines:
        assert line["bler"] > 0.9 and line["ack_missed"] > 0.9 and line["dtx_to_ack"] is None


def test_a_result_folder_says_how_to_repeat_it(nru, write, tmp_path):
    path = write(
        {**FOUR_UES, "seed": 5, "slots": 50, "channel": {"model": "tdlb100", "snr_db": -6}}
    )
    lines = nru("run", path, "-o", "out").lines
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert (manifest["format_version"], manifest["kind"], manifest["seed"]) == (1, "run", 5)
    assert manifest["trial"]["ues"][0]["pucch"]["hopping_id"] == 7
    assert read_lines(tmp_path / "out/scoreboard.jsonl") == lines
    results = read_lines(tmp_path / "out/results.jsonl")
    assert len(results) == 200

    assert nru("run", write(manifest["trial"], "again.json")).lines == lines
    assert nru("rx", path, "out/snapshot.sigmf-data").lines == results[:80]
    assert "--force" in nru("run", path, "-o", "out", status=2).stderr


def test_a_missed_dci_fails_as_a_size_mismatch(nru, source):
    def score(missed):
        return nru(
            "run",
            source / "examples/live_harq.yaml",
            "--slots",
            800,
            "--set",
            "channel={snr_db: 20}",
            "--set",
            f"ues[0].uci.harq.missed_dci={missed}",
        ).lines[0]

    clean, lossy = score(0), score(0.2)
    assert (
        clean["size_mismatches"] == clean["block_errors"] == clean["needless_retransmissions"] == 0
    )
    assert (
        clean["retransmissions"] > 0
        and clean["bits_spent"] > 0
        and clean["feedback_delay_slots"] >= 1
    )
    assert (
        lossy["size_mismatches"] > 10
        and lossy["block_errors"] > 10
        and lossy["needless_retransmissions"] > 0
    )


def test_later_codebooks_recover_what_lbt_withheld(nru, write):
    def score(harq):
        station = {
            **ue(1, 3, 4, 0, period_slots=2),
            "uci": {"harq": {**harq, "cells": [{"harq_processes": 16}]}},
        }
        path = write(
            trial(
                station,
                slots=600,
                lbt={"type": "2a"},
                channel={"snr_db": 45, "interference": [{**WIFI, "load": 0.2}]},
            )
        )
        first = nru("run", path).lines
        assert first == nru("run", path).lines
        assert first[0]["withheld"] == first[0]["codebooks_withheld"] > 20
        return first[0]["needless_retransmissions"]

    plain = score({"codebook": "type2"})
    assert score({"codebook": "enhanced_type2"}) < plain / 2
    assert (
        score({"codebook": "type2", "one_shot": {}, "after_lost_feedback": "one_shot"}) < plain / 2
    )


def test_the_receiver_finds_the_rb_set_that_the_gate_chose(nru, tmp_path, source):
    (line,) = nru("run", source / "examples/lbt_candidates.yaml", "--slots", 200, "-o", "out").lines
    assert 0 < line["withheld"] < 50 and line["sent"] + line["withheld"] == 200
    chosen = {each["slot"]: each["rb_set"] for each in read_lines(tmp_path / "out/decisions.jsonl")}
    found = {
        each["slot"]: each["rb_set"]
        for each in read_lines(tmp_path / "out/results.jsonl")
        if each["status"] == "ok"
    }
    assert (
        len(found) > 140 and found.items() <= chosen.items() and set(found.values()) == {0, 1, 2, 3}
    )


def test_a_hidden_node_passes_lbt_and_raises_no_false_acks(nru, write):
    silent = [
        ue(rnti, *shape, rnti, uci={"dtx_probability": 0.9})
        for rnti, shape in enumerate([(0, 1, 1), (1, 14, 2), (2, 1, 4), (3, 4, 4)])
    ]
    path = write(
        trial(
            *silent,
            slots=2000,
            lbt={"type": "2a"},
            channel={
                "snr_db": 0,
                "antennas": 2,
                "interference": [{**WIFI, "hidden": True, "burst_us": 200}],
            },
        )
    )
    for line in nru("run", path).lines:
        assert line["withheld"] <= 1 and line["bler"] > 0.02 and line["dtx_to_ack"] <= 0.01, line


def test_retransmissions_react_to_the_receiver(nru, source):
    def throughput(*more):
        lines = nru(
            "run",
            source / "examples/pusch.yaml",
            "--slots",
            400,
            "--set",
            "channel={snr_db: 30}",
            *more,
        ).lines
        return lines[1]["throughput"]

    assert throughput() == 1
    assert throughput("--set", "harq_loop=open") == pytest.approx(0.25, abs=0.04)


def test_a_late_start_after_lbt_is_found(nru, write):
    station = {
        "rnti": 1,
        "pusch": {"interlaces": [0], "mcs": 2, "period_slots": 2, "late_start_symbols": [4, 7]},
    }
    (line,) = nru(
        "run",
        write(
            trial(
                station,
                slots=400,
                lbt={"type": "2a"},
                channel={
                    "snr_db": 40,
                    "interference": [{**WIFI, "load": 0.3, "burst_us": 200, "power_dbm": -68}],
                },
            )
        ),
    ).lines
    assert line["late_starts"] > 20 and line["bler"] < 0.02


def test_ctrl_c_leaves_the_results_so_far(build, write, tmp_path):
    results = tmp_path / "out/results.jsonl"
    with subprocess.Popen(
        [
            build / "apps/nru",
            "run",
            write(FOUR_UES),
            "--slots",
            "100000000",
            "-o",
            tmp_path / "out",
        ],
        stdout=subprocess.PIPE,
    ) as process:
        while process.poll() is None and not (results.exists() and results.stat().st_size):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        scores = [json.loads(line) for line in process.communicate(timeout=120)[0].splitlines()]
    assert process.returncode == 1
    assert sum(line["occasions"] for line in scores) == len(read_lines(results)) > 0
