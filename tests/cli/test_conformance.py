import json

import pytest

FORMAT_0 = "8.3.8, 30 kHz"


def test_a_case_reports_its_margin_and_keeps_its_curve(nru, tmp_path):
    outcome = nru("conformance", "--json", "--only", FORMAT_0, "-o", "out")
    line, = outcome.lines
    assert (line["clause"], line["scs_khz"], line["metric"]) == ("8.3.8", 30, "ack_missed")
    assert line["required_snr_db"] == -2.0
    assert -7 < line["measured_snr_db"] <= line["target_snr_db"]
    assert line["margin_db"] == pytest.approx(-2.0 - line["measured_snr_db"], abs=0.011)
    assert 0 < line["dtx_to_ack"] < 0.01
    assert line["passed"] and line["meets_target"]

    assert (tmp_path / "out" / "results.jsonl").read_text() == outcome.stdout
    *_, a, b = map(json.loads, (tmp_path / "out" / "points.jsonl").read_text().splitlines())
    assert (a["ack_missed"] > 0.01) != (b["ack_missed"] > 0.01)
    assert (a["snr_db"] < line["measured_snr_db"]) != (b["snr_db"] < line["measured_snr_db"])


def test_a_missed_snr_fails(nru):
    outcome = nru("conformance", "--only", FORMAT_0, "--set", "channel.antennas=1", status=1)
    heading, row = outcome.stdout.splitlines()
    assert "margin" in heading
    assert row.endswith("MISS")


def test_too_many_false_acks_fail(nru):
    only = ["conformance", "--json", "--only", "8.3.1, interlaced format 0"]
    lines = nru(*only).lines
    assert [(line["clause"], line["scs_khz"]) for line in lines] == [("8.3.1", 15), ("8.3.1", 30)]
    for line in nru(*only, "--set", "receiver.false_alarm=0.05", status=1).lines:
        assert line["dtx_to_ack"] > 0.01
        assert not line["passed"]


@pytest.mark.parametrize("only", ["8.3.7", "format 9", "8.3.8, format 1"])
def test_a_selection_of_nothing_is_bad_input(nru, only):
    assert only in nru("conformance", "--only", only, status=2).stderr
