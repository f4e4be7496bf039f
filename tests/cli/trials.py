"""Trials and recordings that several test files use."""
import json

import numpy as np

SLOT = 15360  # samples at 20 MHz and 30 kHz


def ue(rnti, format, symbols, bits, interlace=0, uci=None, **pucch):
    return {
        "rnti": rnti,
        "uci": {"bits": bits, **(uci or {})},
        "pucch": {"format": format, "symbols": symbols, "interlaces": [interlace], **pucch},
    }


def trial(*ues, scs_khz=30, bandwidth_mhz=20, **more):
    return {
        "carrier": {"scs_khz": scs_khz, "bandwidth_mhz": bandwidth_mhz, "cell_id": 7},
        "ues": list(ues),
        **more,
    }


FOUR_UES = trial(
    ue(1, 0, 2, 2, 0), ue(2, 1, 14, 2, 1), ue(3, 2, 2, 22, 2, start_symbol=3), ue(4, 3, 14, 100, 3)
)


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def payloads(lines):
    return [(line["slot"], line["rnti"], line["bits"], line["sr"]) for line in lines]


def with_noise(samples, relative_db, seed=1):
    """Adds white noise at a level relative to the samples' mean power."""
    random = np.random.default_rng(seed)
    sigma = np.sqrt(np.mean(np.abs(samples) ** 2) * 10 ** (relative_db / 10) / 2)
    noise = random.standard_normal(samples.shape) + 1j * random.standard_normal(samples.shape)
    return (samples + sigma * noise).astype(np.complex64)


def transmit(nru, folder, trial_path, slots, *more):
    """The samples of `nru tx`, and what it sent."""
    nru(
        "tx",
        trial_path,
        "--slots",
        slots,
        "-o",
        "tx.sigmf-data",
        "--sent",
        "sent.jsonl",
        "--force",
        *more
    )
    return np.fromfile(folder / "tx.sigmf-data", np.complex64), read_lines(folder / "sent.jsonl")
