"""The resource grid and the spectrum, as received and as the trial schedules them."""
import itertools
import json
from dataclasses import dataclass
from typing import Optional

import numpy as np
from matplotlib import mlab
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import nru_python
from . import charts
from .folder import Folder, read_json
from .page import Page

SYMBOLS = 14
GRID_SLOTS = 4
SPECTRUM_SLOTS = 20
MAX_RESULTS_SEARCHED = 2000


@dataclass
class Samples:
    name: str
    first_slot: int
    #: By slot, sample and antenna.
    slots: np.ndarray


def _read_snapshot(folder: Folder, trial: nru_python.trial) -> Optional[Samples]:
    """Its whole slots. None if there is none, or a kill left it without its metadata."""
    data = folder.path / "snapshot.sigmf-data"
    meta = read_json(folder.path / "snapshot.sigmf-meta")
    about = meta.get("global", {}) if isinstance(meta, dict) else {}
    antennas, first_slot = about.get("core:num_channels", 1), about.get("nru:first_slot", 0)
    if (not data.is_file() or about.get("core:datatype") != "cf32_le"
            or about.get("core:sample_rate") != trial.sample_rate or antennas not in range(1, 5)):
        return None
    length = trial.samples_per_slot * antennas
    slots = min(data.stat().st_size // (8 * length), SPECTRUM_SLOTS)
    if slots == 0:
        return None
    values = np.nan_to_num(np.fromfile(data, "<c8", slots * length), posinf=0, neginf=0)
    return Samples("Received", first_slot, values.reshape(slots, -1, antennas))


def prb_powers(slots: np.ndarray, scs_khz: int, subcarriers: int) -> np.ndarray:
    """The mean power in each PRB and symbol, with time along the second axis."""
    size = slots.shape[1] // 15
    # TS 38.211 5.3.1: the prefix that opens each half millisecond is longer.
    prefixes = np.full(SYMBOLS, 9 * size // 128)
    prefixes[::7 * scs_khz // 15] += size * scs_khz // (15 * 128)
    # A quarter of a prefix early, for a signal that is not quite on time.
    starts = np.cumsum(prefixes + size) - size - prefixes[1] // 4
    symbols = slots[:, starts[:, None] + np.arange(size)]
    elements = np.fft.fft(symbols, axis=2)[:, :, np.arange(subcarriers) - subcarriers // 2] / size
    power = np.abs(elements) ** 2
    return power.reshape(len(slots) * SYMBOLS, subcarriers // 12, -1).mean(axis=2).T


def _decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, 1e-20))


def _draw_grid(axes: Axes, name: str, first_slot: int, powers: np.ndarray) -> None:
    levels = _decibels(powers)
    top = levels.max()
    slots = powers.shape[1] // SYMBOLS
    image = axes.imshow(levels, origin="lower", aspect="auto", interpolation="nearest",
                        cmap="Blues", vmax=top, extent=(0, slots, -0.5, len(levels) - 0.5),
                        vmin=np.clip(np.percentile(levels, 10), top - 40, top - 3))
    axes.set_xticks(range(slots), [str(first_slot + slot) for slot in range(slots)], ha="left")
    axes.set(title=name, xlabel="Slot", ylabel="PRB")
    axes.grid(axis="y", visible=False)
    axes.figure.colorbar(image, ax=axes, label="dBFS in a resource element", pad=0.02)


def _first_to_show(folder: Folder, scheduled: Samples) -> int:
    """Among the slots, the first in which anything was received, or else scheduled."""
    count = len(scheduled.slots)
    results = itertools.islice(folder.lines("results", ["slot"]), MAX_RESULTS_SEARCHED)
    heard = (int(line["slot"]) - scheduled.first_slot for line in results
             if line.get("status") == "ok")
    first_used = int(np.argmax(np.abs(scheduled.slots).max(axis=(1, 2)) > 0))
    first = next((slot for slot in heard if 0 <= slot < count), first_used)
    return max(0, min(first, count - GRID_SLOTS))


def _grid_chart(sources: list[Samples], first: int, scs_khz: int, subcarriers: int) -> Figure:
    figure, all_axes = charts.panels(len(sources), len(sources), 4.2)
    for axes, source in zip(all_axes, sources):
        powers = prb_powers(source.slots[first:first + GRID_SLOTS], scs_khz, subcarriers)
        _draw_grid(axes, source.name, source.first_slot + first, powers)
    return figure


def spectrum(slots: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies in MHz, and the density in dBFS per MHz as a mean over the antennas."""
    size = slots.shape[1] // 15
    found = [mlab.psd(antenna.astype(complex), size, rate / 1e6, noverlap=size // 2)
             for antenna in slots.reshape(-1, slots.shape[2]).T]
    return found[0][1], _decibels(np.mean([density for density, _ in found], axis=0))


def _add_spectrum(page: Page, sources: list[Samples], rate: float) -> None:
    figure, all_axes = charts.panels(len(sources), len(sources), 3)
    columns = {}
    for axes, source in zip(all_axes, sources):
        columns["frequency_mhz"], levels = spectrum(source.slots, rate)
        columns[f"{source.name.lower()}_dbfs_per_mhz"] = levels.round(2)
        axes.plot(columns["frequency_mhz"], levels, color=charts.BLUE, linewidth=0.8)
        axes.set(title=source.name, xlabel="Frequency from the centre (MHz)", ylabel="dBFS per MHz",
                 xlim=(-rate / 2e6, rate / 2e6),
                 ylim=(max(levels.min(), levels.max() - 60) - 2, levels.max() + 2))
    page.chart("spectrum", figure, f"The mean over {len(sources[0].slots)} slots.")
    page.csv("spectrum", lambda: (dict(zip(columns, map(float, row)))
                                  for row in zip(*columns.values())))


def add_signals(folder: Folder, page: Page) -> None:
    resolved = folder.manifest["trial"]
    try:
        trial = nru_python.trial.parse(json.dumps(resolved), ["harq_loop=open"], "manifest.json")
    except ValueError as error:
        page.warnings.append(f"The grid and the spectrum are left out: {error}")
        return
    received = _read_snapshot(folder, trial)
    count, first = (len(received.slots), received.first_slot) if received else (SPECTRUM_SLOTS, 0)
    sources = [Samples("Scheduled", first, trial.waveform(count, first).reshape(count, -1, 1))]
    if received:
        sources.append(received)

    page.section("Resource grid and spectrum")
    page.text("“Scheduled” is the trial's clean waveform, before listen-before-talk and any "
              "reaction to feedback. " + ("“Received” is from the run's first samples." if received
                                          else "The folder holds no usable received samples."))
    grid = _grid_chart(sources, _first_to_show(folder, sources[0]), resolved["carrier"]["scs_khz"],
                       trial.subcarriers)
    page.chart("grid", grid, "The mean power in each PRB and symbol.")
    _add_spectrum(page, sources, trial.sample_rate)
