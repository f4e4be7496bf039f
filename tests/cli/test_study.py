"""nru study, and what the ready-made studies are there to show."""
import json
import math
from pathlib import Path

import pytest

STUDIES = Path(__file__).resolve().parents[2] / "examples" / "studies"
NAMES = sorted(path.stem for path in STUDIES.glob("*.yaml"))
INTERVAL = "ues.0.pucch.cycling_interval"

OWN = """\
title: Antennas
trial:
  carrier: {scs_khz: 30, bandwidth_mhz: 20}
  ues: [{rnti: 1, pucch: {format: 0, symbols: 1, interlaces: [0]}, uci: {bits: 2}}]
comparisons:
  - title: One against four
    variants:
      one: {}
      four: {channel.antennas: 4}
    sweep: {channel.snr_db: [-16, -13]}
    measure: [bler]
    trials: 300
"""


def test_lists_the_studies(nru):
    listed = nru("study", "--list").stdout
    assert [line.split()[0] for line in listed.splitlines()] == NAMES
    assert len(NAMES) == 12
    assert nru("study").stdout == listed


def test_all_runs_every_study_into_one_folder(nru, tmp_path):
    lines = nru("study", "all", "--quick", "-o", "out").lines
    assert sorted({line["study"] for line in lines}) == NAMES
    kept = (tmp_path / "out" / "points.jsonl").read_text().splitlines()
    assert [json.loads(line) for line in kept] == lines
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_text())
    assert (manifest["kind"], manifest["seed"], manifest["details"]["quick"]) == ("study", 1, True)
    assert {(line["study"], line["comparison"]) for line in lines} == {
        (study["name"], comparison["title"])
        for study in manifest["details"]["studies"] for comparison in study["comparisons"]}


def test_the_manual_names_every_study(source):
    for page in "studies.md", "proposals.md":
        text = (source / "docs" / page).read_text()
        assert [name for name in NAMES if f"`{name}`" not in text] == []


def test_papr_matches_the_published_table(nru):
    published = [12.4, 4.9, 8.3, 7.0, 10.5, 5.2, 12.0, 5.2, 10.5, 7.1, 8.3, 5.1]
    lines = [line for line in nru("study", "cycling_papr").lines if "reference" not in line]
    assert [line[INTERVAL] for line in lines[:12]] == list(range(12))
    assert [line["papr_db"] for line in lines[:12]] == pytest.approx(published, abs=0.3)
    assert len({(line["ues.0.pucch.hopping_id"], line[INTERVAL]) for line in lines[12:]}) == 360


def test_hopping_gains_power_only_in_the_mean_over_the_burst(nru):
    plain, hopping = nru("study", "link_budget", "--quick").lines[2:4]
    # A megahertz holds one PRB of 360 kHz, and 280 kHz of the other hop's.
    assert plain["max_power_dbm"] == pytest.approx(20, abs=0.01)
    assert hopping["max_power_dbm"] == pytest.approx(20 + 10 * math.log10(720 / 640), abs=0.01)
    assert hopping["max_power_per_hop_dbm"] == pytest.approx(20, abs=0.01)


def test_a_file_of_the_user_gives_what_sim_gives(nru, write):
    outcome = nru("study", write(OWN, "my study.yaml"))
    assert [(line["study"], line["variant"], line["channel.snr_db"]) for line in outcome.lines] == [
        ("my study", variant, snr) for variant in ("one", "four") for snr in (-16, -13)]
    assert "One against four" in outcome.stderr
    trial = write("\n".join(line[2:] for line in OWN.splitlines()[2:4]))
    simulated, = nru("sim", trial, "--snr", -16, "--max-trials", 300, "--errors", 1000).lines
    first = outcome.lines[0]
    assert first["counts"]["block_errors"] == simulated["block_errors"] > 0
    assert first["bler_high"] == pytest.approx(simulated["bler_high"], rel=1e-5)
    assert outcome.lines[2]["bler_high"] < first["bler_low"]


def test_flags_change_the_trials_and_the_seed(nru, write):
    study = write(OWN, "own.yaml")
    first = nru("study", study, "--trials", 150).lines
    assert {line["counts"]["sent"] for line in first} == {150}
    assert nru("study", study, "--trials", 150, "-j", 1).lines == first
    assert nru("study", study, "--trials", 150, "--set", "seed=2").lines != first


def test_bad_input_is_refused_before_any_work(nru, write, tmp_path):
    assert "did you mean link_budget?" in nru("study", "link_budgte", status=2).stderr
    assert "absent.yaml" in nru("study", "absent.yaml", status=2).stderr
    write(OWN + "  - {title: Later, measure: bler, set: {carrier.scs_khz: 60}}\n", "own.yaml")
    refused = nru("study", "own.yaml", "-o", "out", status=2)
    assert refused.stderr.startswith("own.yaml:13: carrier.scs_khz: 60 is not allowed")
    assert refused.stdout == "" and not (tmp_path / "out").exists()


def test_earlier_results_are_kept_unless_forced(nru, write):
    study = write(OWN, "own.yaml")
    nru("study", study, "-o", "out")
    assert "--force" in nru("study", study, "-o", "out", status=2).stderr
    nru("study", study, "-o", "out", "--force")
