import pytest
from trials import FOUR_UES, trial, ue

TWO_INTERLACES = """\
carrier:
  scs_khz: 30
  bandwidth_mhz: 20
ues:
  - rnti: 1
    pucch:
      format: 2
      symbols: 1
      interlaces: [0, 1]
    uci: {bits: 22}
"""


def test_it_explains_prbs_coding_and_collisions(nru, write):
    text = nru(
        "check",
        write(
            trial(
                ue(1, 2, 1, 22, 1),
                ue(2, 3, 4, 8, 1),
                ue(3, 0, 1, 1),
                ue(4, 0, 1, 1, initial_cyclic_shift=3),
            )
        ),
    ).stdout
    assert "10 PRBs: 1, 6, 11" in text
    assert "160 coded bits, code rate 0.206" in text
    assert "collides with UE 2" in text and "1 collision between" in text
    assert "by cyclic shift with UE 4" in text


@pytest.mark.parametrize("bits, is_ambiguous", [(10, False), (11, True)])
def test_it_warns_of_payloads_that_share_a_codeword(nru, write, bits, is_ambiguous):
    one_prb = {"rnti": 1, "pucch": {"format": 2, "symbols": 1, "starting_prb": 0, "prbs": 1}}
    text = nru("check", write(trial({**one_prb, "uci": {"bits": bits}}))).stdout
    assert ("the same codeword" in text) == is_ambiguous


@pytest.mark.parametrize("scaling, is_crowded_out", [(0.5, False), (1, True)])
def test_it_warns_of_uci_that_crowds_out_the_data(nru, write, scaling, is_crowded_out):
    pusch = {"interlaces": [0], "mcs": 2, "scaling": scaling}
    path = write(trial({"rnti": 1, "pusch": pusch, "uci": {"bits": 40}}, channel={"snr_db": 30}))
    assert ("cannot hold the transport block" in nru("check", path).stdout) == is_crowded_out
    (line,) = nru("sim", path, "--max-trials", 20).lines
    assert (line["bler"] > 0.5) == is_crowded_out


def test_ues_in_different_slots_do_not_collide(nru, write):
    lines = nru(
        "check",
        "--json",
        write(
            trial(
                ue(1, 2, 1, 8, period_slots=2),
                ue(2, 2, 1, 8, period_slots=4, offset_slots=1),
                ue(3, 2, 1, 8, period_slots=3),
            )
        ),
    ).lines
    assert [line["collides_with"] for line in lines] == [[3], [3], [1, 2]]


@pytest.mark.parametrize(
    "old, new, message",
    [
        (
            "symbols: 1",
            "symbols: 1\n      occ_length: 4",
            "trial.yaml:9: ues[0].pucch.occ_length: 4 needs a single interlace, but two are given",
        ),
        (
            "symbols: 1",
            "symbls: 1",
            "trial.yaml:8: ues[0].pucch.symbls: unknown key; did you mean symbols?",
        ),
        (
            "scs_khz: 30",
            "scs_khz: 60",
            "trial.yaml:2: carrier.scs_khz: 60 is not allowed; expected 15 or 30",
        ),
        ("bits: 22", "bits: 400", "trial.yaml:10: ues[0].uci.bits: 400 bits do not fit"),
        ("bits: 22", "bits: 2", "ues[0].uci.bits: 2 bits, but format 2 carries at least 3"),
        ("bits: 22", "payload: 012", "ues[0].uci.payload"),
        ("bandwidth_mhz: 20", "bandwidth_mhz: 10", "interlace 0 has 5 PRBs"),
        ("format: 2", "format: 2\n      format: 3", "trial.yaml:8: format: duplicate key"),
        ("    uci: {bits: 22}", "    uci: {bits: 22}\n    pusch: {fdra: 0}", "ues[0].pusch.fdra"),
        ("ues:", "lbt: {type: 3}\nues:", "trial.yaml:4: lbt.type"),
    ],
)
def test_wrong_input_names_its_key_and_line(nru, write, old, new, message):
    outcome = nru("check", write(TWO_INTERLACES.replace(old, new)), status=2)
    assert message in outcome.stderr and outcome.stdout == ""


def test_format_1_needs_a_second_resource_for_a_request(nru, write):
    path = write(trial(ue(1, 1, 14, 2, uci={"sr": "random"})))
    assert "sr_pucch" in nru("check", path, status=2).stderr
    nru("check", path, "--set", "ues[0].sr_pucch={format: 1, symbols: 14, interlaces: [1]}")


def test_a_repeated_rnti_and_a_bad_override_are_refused(nru, write):
    assert (
        "given twice" in nru("check", write(trial(ue(1, 0, 1, 1), ue(1, 0, 1, 1))), status=2).stderr
    )
    assert (
        "--set carrier.cell_id: 2000"
        in nru("check", write(FOUR_UES), "--set", "carrier.cell_id=2000", status=2).stderr
    )


def test_papr_against_the_cycling_interval_is_as_published(nru, write):
    published = [12.4, 4.9, 8.3, 7.0, 10.5, 5.2, 12.0, 5.2, 10.5, 7.1, 8.3, 5.1]
    ues = [ue(i + 1, 0, 1, 1, 1, cycling_interval=i, hopping_id=0) for i in range(12)]
    lines = nru("check", "--json", write(trial(*ues))).lines
    assert [line["papr_db"] for line in lines] == pytest.approx(published, abs=0.3)


def test_the_allowed_power_follows_the_fullest_megahertz(nru, write):
    contiguous = {
        "rnti": 2,
        "uci": {"bits": 1},
        "pucch": {"format": 0, "symbols": 1, "starting_prb": 0},
    }
    lines = nru(
        "check",
        "--json",
        "--psd-limit",
        11,
        write(
            trial(
                ue(1, 2, 2, 8, 1),
                contiguous,
                ue(3, 2, 2, 8, 1, second_hop_interlace=2),
                ue(4, 2, 2, 8, 1, second_hop_interlace=6),
                scs_khz=15,
            )
        ),
    ).lines
    # Ten or eleven PRBs, one in each megahertz; hops 0.9 MHz apart share 0.1 MHz of a window.
    assert [line["max_power_dbm"] for line in lines] == pytest.approx(
        [21.41, 11, 21.41, 22.09], abs=0.02
    )
    assert lines[1]["occupied_bandwidth_mhz"] == pytest.approx(0.178, abs=0.001)


def test_pusch_has_its_prbs_and_transport_block_size(nru, write):
    """TS 38.104 table A.5-5."""
    (line,) = nru(
        "check", "--json", write(trial({"rnti": 1, "pusch": {"interlaces": [0], "mcs": 20}}))
    ).lines
    assert (line["channel"], line["tbs"], line["prbs"]) == ("pusch", 5248, list(range(0, 51, 5)))


def test_files_as_people_save_them_read_alike(nru, tmp_path):
    clean = TWO_INTERLACES.replace("bits: 22", 'payload: "0110"').replace(
        "ues:", "  center_frequency_hz: 5180000000\nues:"
    )
    typed = clean.replace('"0110"', "0110, sr: NONE").replace("5180000000", "5180 MHz  # Größe")
    waveforms = set()
    for content in [
        clean.encode(),
        typed.encode("utf-8-sig"),
        typed.encode("utf-16"),
        typed.replace("\n", "\r\n").encode("cp1252"),
    ]:
        path = tmp_path / "mon essai é.yaml"
        path.write_bytes(content)
        nru("tx", path, "--slots", 1, "-o", "sortie é", "--force")
        waveforms.add((tmp_path / "sortie é.sigmf-data").read_bytes())
    assert len(waveforms) == 1


def test_every_example_trial_is_valid(nru, source):
    paths = sorted((source / "examples").glob("*.yaml"))
    assert paths
    for path in paths:
        assert "keep clear" in nru("check", path).stdout
