import numpy as np
import pytest
from trials import trial, ue

LBT = {"type": "2a", "threshold_dbm": -72, "full_scale_dbm": -20}


def burst(rate, start_us, end_us, length_us, center_hz, dbm):
    """Noise of 16.6 MHz."""
    random = np.random.default_rng(1)
    count = round(rate * length_us / 1e6)
    spectrum = random.standard_normal(count) + 1j * random.standard_normal(count)
    spectrum[np.abs(np.fft.fftfreq(count, 1 / rate) - center_hz) > 8.3e6] = 0
    noise = np.fft.ifft(spectrum)
    time_us = np.arange(count) / rate * 1e6
    return (
        noise
        / np.std(noise)
        * 10 ** ((dbm + 20) / 20)
        * ((time_us >= start_us) & (time_us < end_us))
    )


def test_the_first_clear_candidate_is_chosen(nru, write, tmp_path):
    """The occasions start at 428.6 us in each slot of 500."""
    path = write(trial(ue(1, 2, 2, 8, rb_sets=[0, 1]), bandwidth_mhz=40, lbt=LBT))
    samples = sum(
        burst(61.44e6, *each, -52)
        for each in [(300, 1450, 2000, -10e6), (1415, 1440, 2000, 10e6), (1700, 1900, 2000, -10e6)]
    )
    (samples + 0.05).astype(np.complex64).tofile(tmp_path / "air.cf32")

    assert [
        (line["slot"], line["clear"], line["rb_set"]) for line in nru("lbt", path, "air.cf32").lines
    ] == [(0, [1], 1), (1, [1], 1), (2, [], None), (3, [0, 1], 0)]
    busy = nru("lbt", path, "air.cf32", "--busy").lines
    assert [line["rb_set"] for line in busy] == [0, 1, 0]
    assert [line[key] for line in busy for key in ("start_us", "end_us")] == pytest.approx(
        [300, 1450, 1415, 1440, 1700, 1900], abs=2
    )
    assert busy[0]["power_dbm"] == pytest.approx(-52, abs=0.5)


def test_samples_that_are_not_finite_are_never_idle(nru, write, tmp_path):
    samples = np.zeros(20_000, np.complex64)
    samples[8000:8600] = np.nan
    samples.tofile(tmp_path / "air.cf32")
    lines = nru("lbt", write(trial(ue(1, 2, 2, 8), lbt=LBT)), "air.cf32", "--rate", "20 Msps").lines
    assert [(line["rb_set"], line["reason"]) for line in lines] == [
        (None, "not_sensed"),
        (0, "idle"),
    ]


@pytest.mark.parametrize("capture", ["11a", "11n"])
def test_real_wifi_is_heard_and_not_taken_for_acks(nru, write, shared, capture):
    path = shared / f"captures/wifi_{capture}_cabled_20msps.ci16"
    ues = [
        ue(1, 0, 1, 1, 0),
        ue(2, 1, 14, 2, 1),
        ue(3, 2, 1, 4, 2),
        ue(4, 3, 4, 4, 3),
        ue(5, 2, 2, 22, 4),
    ]
    assert nru("lbt", write(trial(*ues, lbt=LBT)), path, "--rate", "20e6", "--busy").lines

    noisy = trial(
        *ues,
        slots=1500,
        channel={
            "snr_db": 0,
            "antennas": 2,
            "interference": [{"recording": str(path), "sample_rate": 20e6, "power_dbm": -60}],
        },
    )
    for line in nru("run", write(noisy), "--set", "ues[*].uci.dtx_probability=1").lines:
        assert line["silent"] == 1500 and line["dtx_to_ack"] <= 0.01, line
