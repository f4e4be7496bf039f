"""The page of `nru sim`."""
import itertools
import math
from typing import Iterator

from . import setting
from .curves import Series, add_figures, series_name
from .folder import Folder, Line, number
from .page import Page
from .wording import RATES, subject

#: Further points are only in the CSV file.
MAX_LINES = 20_000
#: More UEs and channels than this share one chart.
MAX_SECTIONS = 12
#: The swept keys that have another name in a line.
_MEMBERS = {"channel.snr_db": "snr_db", "channel": "channel_keys"}


def fill(folder: Folder, page: Page) -> None:
    def points() -> Iterator[Line]:
        return folder.lines("points", ["point", "rnti"], ["channel"])

    trial, axes = folder.manifest["trial"], folder.details["axes"]
    keys = [_MEMBERS.get(axis["key"], axis["key"]) for axis in axes]
    setting.add_facts(page, trial, not any(key.startswith("channel") for key in keys))
    page.facts["Swept"] = ", ".join(axis["key"] for axis in axes) or None

    lines = list(itertools.islice(points(), MAX_LINES))
    expected = math.prod(len(axis["values"]) for axis in axes)
    finished = len({line["point"] for line in lines})
    if len(lines) == MAX_LINES:
        page.warnings.append(f"Only the first {MAX_LINES} lines are shown; the CSV file has all.")
    elif finished < expected:
        page.warnings.append(f"The sweep was cut short: {finished} of {expected} points are here.")

    page.section("Error rates")
    # The x axis is the last key that has several values.
    x_key = max(reversed(keys), key=lambda key: len(axes[keys.index(key)]["values"]) > 1,
                default=None)
    others = [key for key in keys if key != x_key]
    is_split = bool(others) and len({subject(line) for line in lines}) <= MAX_SECTIONS
    groups: dict[str, dict[str, Series]] = {}
    for line in lines:
        name = series_name("" if is_split else subject(line), line, others)
        group = groups.setdefault(subject(line) if is_split else "", {})
        group.setdefault(name, Series(name)).lines.append(line)
    for title, group in groups.items():
        if title:
            page.subsection(title)
        add_figures(page, f"rates {title}", list(group.values()), _figures_of(group), x_key)
    page.csv("points", points)
    setting.add_trial(page, trial, "That of the first point, with every default")


def _figures_of(group: dict[str, Series]) -> list[str]:
    """The BLER, and whatever else was ever above zero."""
    lines = [line for series in group.values() for line in series.lines]
    return [key for key in [*RATES, "feedback_delay_slots"]
            if key == "bler" or any(number(line, key) for line in lines)]
