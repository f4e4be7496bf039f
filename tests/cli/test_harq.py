"""`nru harq`, as its users call it."""
import json
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
VECTORS = [json.loads(line) for line in (SOURCE / "tests/data/harq.jsonl").read_text().splitlines()]

MISSED_DCI = """\
harq: {codebook: type2, cells: [{max_cbgs: 2}]}
events:
  - dci: {slot: 0, k1: 3, c_dai: 2, harq_process: 5, decoded: [NA]}
  - feedback: {slot: 3}
"""


@pytest.mark.parametrize("case", VECTORS, ids=lambda case: case["id"])
def test_vector(nru, write, case):
    outcome = nru("harq", write(case["script"]))
    assert outcome.lines == case["expect"]
    assert outcome.stderr == ""


def test_explain_names_each_bit(nru, write):
    [line] = nru("harq", write(MISSED_DCI), "--explain").lines
    assert line["bits"] == "0001"
    assert line["explain"][1] == {"bit": 1, "value": 0, "c_dai": 1,
                                  "padding": "no DCI was detected for this DAI position"}
    assert line["explain"][3] == {"bit": 3, "value": 1, "c_dai": 2, "cell": 0, "slot": 0,
                                  "process": 5, "tb": 0, "cbg": 1, "meaning": "CBG result"}


def test_set_overrides_a_script_on_standard_input(nru):
    outcome = nru("harq", "-", "--set", "harq.cells[0].max_cbgs=0", stdin=MISSED_DCI.encode())
    assert outcome.lines == [{"slot": 3, "channel": "pucch", "bits": "00"}]


def test_bad_script_names_the_event_and_prints_nothing(nru, write):
    script = write(MISSED_DCI + "  - dci: {slot: 4, k1: 1, c_dai: 5, decoded: [A]}\n", "s.yaml")
    outcome = nru("harq", script, status=2)
    assert "s.yaml:5: events[2].dci.c_dai: 5 is not allowed" in outcome.stderr
    assert outcome.stdout == ""


def test_key_without_effect_is_reported(nru, write):
    outcome = nru("harq", write(MISSED_DCI), "--set", "events[0].dci.nfi=1")
    assert "warning: events[0].dci.nfi: ignored" in outcome.stderr
    assert outcome.lines[0]["bits"] == "0001"


def test_script_beyond_the_limits_of_a_trial(nru, write):
    rounds = 15_000
    events = "".join(
        f"- dci: {{slot: {2 * n}, k1: 1, nfi: {n % 2}, decoded: [{'ANN'[n % 3]}]}}\n"
        f"- feedback: {{slot: {2 * n + 1}}}\n" for n in range(rounds))
    lines = nru("harq", write("harq: {codebook: enhanced_type2}\nevents:\n" + events)).lines
    assert "".join(line["bits"] for line in lines) == "100" * (rounds // 3)


@pytest.mark.parametrize("name, bits", [
    ("cbg_retransmission", ["1011", "1111"]),
    ("lbt_failure", ["10", "101"]),
    ("missed_dci", ["1010"]),
    ("one_shot", ["00110000"]),
])
def test_example_gives_what_its_comment_says(nru, source, name, bits):
    outcome = nru("harq", source / "examples/harq" / f"{name}.yaml")
    assert [line["bits"] for line in outcome.lines] == bits
