import json

import numpy as np
import pytest
from trials import FOUR_UES, SLOT, payloads, read_lines, transmit, trial, ue, with_noise


def test_the_waveform_holds_the_vectors_elements(nru, write, tmp_path, source):
    for case in read_lines(source / "tests/data/pucch_interlaced.jsonl")[::5]:
        samples, _ = transmit(nru, tmp_path, write(case["trial"]), 1, "--first-slot", case["slot"])
        size, scs = len(samples) // 15, case["trial"]["carrier"]["scs_khz"]
        n_prb = {(15, 20): 106, (15, 40): 216, (30, 20): 51, (30, 40): 106, (30, 80): 217}[
            scs, case["trial"]["carrier"]["bandwidth_mhz"]
        ]
        longer = [size * scs // 1920 * (symbol % (7 * scs // 15) == 0) for symbol in range(14)]
        ends = np.cumsum(np.add(longer, size + 9 * size // 128))
        grid = np.array([np.fft.fft(samples[end - size : end]) for end in ends])
        expected = np.zeros_like(grid)
        for symbol, subcarrier, real, imaginary in case["re"]:
            expected[symbol, subcarrier - 6 * n_prb] = real + 1j * imaginary
        grid *= np.linalg.norm(expected) / np.linalg.norm(grid)
        assert np.abs(grid - expected).max() < 1e-3, case["id"]


def test_even_aligned_peaks_do_not_clip(nru, write, tmp_path):
    ues = [ue(i + 1, 0, 1, 1, i, cycling_interval=0) for i in range(5)]
    samples, _ = transmit(nru, tmp_path, write(trial(*ues)), 40)
    assert 0.2 < np.abs(samples).max() < 1


def test_rx_gives_what_tx_sent_in_time_order(nru, write, tmp_path):
    path = write(FOUR_UES)
    _, sent = transmit(
        nru, tmp_path, path, 25, "--first-slot", 1000, "--set", "carrier.center_frequency_hz=5.18e9"
    )
    lines = nru(
        "rx",
        path,
        "tx.sigmf-data",
        "--first-slot",
        1000,
        "--set",
        "seed=2",
        "--set",
        "carrier.center_frequency_hz=5.18e9",
    ).lines
    assert payloads(lines) == payloads(sent)
    assert [line["rnti"] for line in lines[:4]] == [2, 4, 3, 1]
    assert list(lines[0]) == [
        "slot",
        "rnti",
        "channel",
        "status",
        "bits",
        "sr",
        "rb_set",
        "snr_db",
        "timing_us",
        "cfo_hz",
    ]


def test_samples_pass_through_a_pipe(nru, write, tmp_path):
    path = write(FOUR_UES)
    samples, sent = transmit(nru, tmp_path, path, 3)
    two = np.stack([samples, 1j * samples], axis=1)
    integers = np.round(with_noise(two, -10).view(np.float32) * 32767).astype("<i2")
    lines = nru(
        "rx", path, "-", "--format", "ci16", "--antennas", 2, stdin=integers.tobytes()
    ).lines
    assert payloads(lines) == payloads(sent)


def test_nothing_is_overwritten_unasked(nru, write, tmp_path):
    path = write(FOUR_UES)
    transmit(nru, tmp_path, path, 2)
    assert "--force" in nru("tx", path, "--slots", 1, "-o", "tx.sigmf-data", status=2).stderr
    assert (
        "--force"
        in nru("tx", path, "--slots", 1, "-o", "new", "--sent", "sent.jsonl", status=2).stderr
    )
    assert (tmp_path / "tx.sigmf-data").stat().st_size == 2 * SLOT * 8
    assert not list(tmp_path.glob("new*"))


def test_only_whole_occasions_are_listed(nru, write, tmp_path):
    path = write(FOUR_UES)
    samples, _ = transmit(nru, tmp_path, path, 2)
    samples[: SLOT + SLOT // 2].tofile(tmp_path / "short.cf32")
    lines = nru("rx", path, "short.cf32").lines
    assert [(line["rnti"], line["status"]) for line in lines[4:]] == [(3, "ok")]


def test_damage_costs_only_the_occasions_it_touches(nru, write, tmp_path):
    path = write(FOUR_UES)
    samples, _ = transmit(nru, tmp_path, path, 4)
    samples[SLOT + 500] = np.nan
    (tmp_path / "tx.sigmf-data").write_bytes(samples[: 2 * SLOT + SLOT // 2].tobytes()[:-3])
    outcome = nru("rx", path, "tx.sigmf-data")
    assert [(line["slot"], line["rnti"]) for line in outcome.lines if line["status"] != "ok"] == [
        (1, 2),
        (1, 4),
        (2, 2),
        (2, 4),
    ]
    assert {line["status"] for line in outcome.lines} == {"ok", "lost"}
    assert outcome.stderr.count("warning") >= 2


def test_occasions_in_a_gap_are_lost(nru, write, tmp_path):
    path = write(trial(ue(1, 2, 1, 22)))
    samples, sent = transmit(nru, tmp_path, path, 10)
    np.concatenate([samples[: 2 * SLOT], samples[6 * SLOT + 100 :]]).tofile(
        tmp_path / "gap.sigmf-data"
    )
    write(
        {
            "global": {"core:datatype": "cf32_le", "core:version": "1.2.0"},
            "annotations": [],
            "captures": [
                {"core:sample_start": 0, "core:global_index": 0},
                {"core:sample_start": 2 * SLOT, "core:global_index": 6 * SLOT + 100},
            ],
        },
        "gap.sigmf-meta",
    )
    lines = nru("rx", path, "gap.sigmf-meta").lines
    assert [line["status"] for line in lines] == ["ok"] * 2 + ["lost"] * 4 + ["ok"] * 4
    assert payloads(lines[6:]) == payloads(sent[6:])


@pytest.mark.parametrize("rate", [20e6, 25e6, 50e6])
def test_other_rates_are_resampled(nru, write, tmp_path, rate):
    path = write(FOUR_UES)
    samples, sent = transmit(nru, tmp_path, path, 4)
    spectrum, count = np.fft.fft(samples), round(len(samples) * rate / 30.72e6)
    half = min(count, len(samples)) // 2
    resampled = np.zeros(count, complex)
    resampled[:half], resampled[-half:] = spectrum[:half], spectrum[-half:]
    np.fft.ifft(resampled).astype(np.complex64).tofile(tmp_path / "other.cf32")
    assert payloads(nru("rx", path, "other.cf32", "--rate", rate).lines) == payloads(sent)


def test_a_rate_too_low_is_refused(nru, write, tmp_path):
    transmit(nru, tmp_path, write(FOUR_UES), 1)
    (tmp_path / "tx.sigmf-data").rename(tmp_path / "raw.cf32")
    assert "Msps" in nru("rx", "trial.yaml", "raw.cf32", "--rate", "15.36e6", status=2).stderr


@pytest.mark.parametrize(
    "spoil, name, cause",
    [
        (lambda x: (x.imag + 1j * x.real).astype(np.complex64), "a.cf32", "swapped"),
        (lambda x: np.zeros_like(x), "a.cf32", "silen"),
        (lambda x: x, "a.ci16", "cf32"),
    ],
)
def test_it_says_why_nothing_decodes(nru, write, tmp_path, spoil, name, cause):
    path = write(FOUR_UES)
    samples, _ = transmit(nru, tmp_path, path, 20)
    spoil(with_noise(samples, -10)).tofile(tmp_path / name)
    assert cause in nru("rx", path, name).stderr


def test_annotations_leave_the_samples_alone(nru, write, tmp_path):
    path = write(FOUR_UES)
    samples, sent = transmit(nru, tmp_path, path, 2)
    for _ in range(2):
        nru("rx", path, "tx.sigmf-data", "--annotate")
    notes = json.loads((tmp_path / "tx.sigmf-meta").read_text())["annotations"]
    assert sorted(note["nru:bits"] for note in notes) == sorted(line["bits"] for line in sent)
    assert (notes[-1]["core:sample_start"], notes[-1]["core:sample_count"]) == (
        2 * SLOT - 2192,
        2192,
    )
    assert (tmp_path / "tx.sigmf-data").read_bytes() == samples.tobytes()


def test_a_live_codebook_decodes_from_any_slot_without_a_link(nru, tmp_path, source):
    path = source / "examples/live_harq.yaml"
    no_misses = ("--set", "ues[0].uci.harq.missed_dci=0", "--first-slot", 10201)
    _, sent = transmit(nru, tmp_path, path, 200, *no_misses)
    assert payloads(nru("rx", path, "tx.sigmf-data", *no_misses).lines) == payloads(sent)
    assert len({len(line["bits"]) for line in sent}) > 5


def test_uci_moves_to_a_pusch_that_overlaps_it(nru, tmp_path, source):
    path = source / "examples/pusch.yaml"
    _, sent = transmit(nru, tmp_path, path, 6)
    lines = nru("rx", path, "tx.sigmf-data").lines
    assert [line["channel"] for line in lines] == ["pusch", "pucch"] * 3
    assert payloads(lines) == payloads(sent) and all(len(line["bits"]) == 8 for line in lines)
    assert [line.get("tb") for line in lines] == [line.get("tb") for line in sent]


def test_the_prefix_extension_leaves_a_gap_of_25_us(nru, write, tmp_path):
    path = write(trial(ue(1, 2, 1, 8, start_symbol=0), lbt={"type": "2a", "cp_extension": 1}))
    samples, sent = transmit(nru, tmp_path, path, 2)
    start = SLOT // 2 + np.flatnonzero(samples[SLOT // 2 :])[0]
    assert len(samples) == 2 * SLOT and start == SLOT - 1096 + 768
    assert np.allclose(samples[start:SLOT], samples[start + 1024 : SLOT + 1024], atol=1e-6)
    assert payloads(nru("rx", path, "tx.sigmf-data").lines) == payloads(sent)


@pytest.mark.parametrize("mode", ["blind", "beacon"])
def test_a_recording_from_another_radio_is_acquired(nru, write, tmp_path, mode):
    path = write({**FOUR_UES, "sync": {"mode": mode}})
    samples, sent = transmit(nru, tmp_path, path, 70, "--first-slot", 2000)
    cut = samples[3 * SLOT + 4321 :]
    turned = cut * np.exp(2j * np.pi * 21e3 / 30.72e6 * np.arange(len(cut)))
    with_noise(turned + np.std(cut), -5).tofile(tmp_path / "far.cf32")
    outcome = nru("rx", path, "far.cf32", "--sync", mode)
    expected = payloads(sent)[-len(outcome.lines) :]
    assert len(expected) >= 4 * 66 and "locked" in outcome.stderr
    first_slot = 0 if mode == "beacon" else 2000
    assert [(slot + first_slot, *rest) for slot, *rest in payloads(outcome.lines)] == expected
    assert np.median([line["cfo_hz"] for line in outcome.lines]) == pytest.approx(21e3, abs=50)
